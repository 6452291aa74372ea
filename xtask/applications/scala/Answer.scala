class Answer {
  def theAnswer: Int = List(6, 7).product
}
