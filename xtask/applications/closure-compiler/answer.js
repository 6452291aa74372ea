function answer() {
  const six = 6;
  return six * 7;
}
