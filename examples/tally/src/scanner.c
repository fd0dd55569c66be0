#include "scanner.h"

#include <ctype.h>
#include <stdlib.h>

static const char *next;

void start(const char *text) { next = text; }

static unsigned char peek(void) {
  while (isspace((unsigned char)*next)) next++;
  return *next;
}

int at_end(void) { return !peek(); }

int take_symbol(char symbol) {
  if (peek() != symbol) return 0;
  next++;
  return 1;
}

int take_number(long *value) {
  char *end;
  if (!isdigit(peek())) return 0;
  *value = strtol(next, &end, 10);
  next = end;
  return 1;
}

int take_letter(char *letter) {
  if (!islower(peek())) return 0;
  *letter = *next++;
  return 1;
}
