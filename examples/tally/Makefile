CFLAGS = -std=c99 -pedantic -Wall -Wextra -Werror
OBJECTS = src/tally.o src/scanner.o

tally: $(OBJECTS)
	$(CC) -o $@ $(OBJECTS)

$(OBJECTS): src/scanner.h
