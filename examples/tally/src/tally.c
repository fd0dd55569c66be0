/* Tally: run the program on standard input. It is evaluated as it is parsed. */
#include <stdio.h>
#include <stdlib.h>

#include "scanner.h"

enum { LETTERS = 26, LONGEST_PROGRAM = 65535 };

static long variables[LETTERS];

static long comparison(void);

static void fail(const char *message) {
  fprintf(stderr, "error: %s\n", message);
  exit(EXIT_FAILURE);
}

static long atom(void) {
  long value;
  char name;
  if (take_number(&value)) return value;
  if (take_letter(&name)) return variables[name - 'a'];
  if (take_symbol('-')) return -atom();
  if (!take_symbol('(')) fail("expected a value");
  value = comparison();
  if (!take_symbol(')')) fail("expected )");
  return value;
}

static long divide(long dividend, long divisor) {
  if (divisor == 0) fail("division by zero");
  return dividend / divisor;
}

static long product(void) {
  long value = atom();
  for (;;) {
    if (take_symbol('*')) value *= atom();
    else if (take_symbol('/')) value = divide(value, atom());
    else return value;
  }
}

static long sum(void) {
  long value = product();
  for (;;) {
    if (take_symbol('+')) value += product();
    else if (take_symbol('-')) value -= product();
    else return value;
  }
}

static long comparison(void) {
  long value = sum();
  return take_symbol('<') ? value < sum() : value;
}

static void statement(void) {
  char name;
  long value = comparison();
#ifdef TRACE
  fprintf(stderr, "value: %ld\n", value);
#endif
  if (!take_symbol('>')) printf("%ld\n", value);
  else if (take_letter(&name)) variables[name - 'a'] = value;
  else fail("expected a variable");
}

int main(void) {
  static char text[LONGEST_PROGRAM + 1];
  if (fread(text, 1, sizeof text, stdin) == sizeof text) fail("the program is too long");
  start(text);
  do statement();
  while (take_symbol(';'));
  if (!at_end()) fail("expected ;");
  return EXIT_SUCCESS;
}
