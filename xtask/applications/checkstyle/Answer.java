/** The name of its field breaks a rule. */
class Answer {
  int TheValue = 42;
}
