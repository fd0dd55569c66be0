/* The text of a program, read one token at a time. */
#ifndef SCANNER_H
#define SCANNER_H

void start(const char *text);
int at_end(void);
/* Each of these takes the next token if it is of that kind, and says whether it did. */
int take_symbol(char symbol);
int take_number(long *value);
int take_letter(char *letter);

#endif
