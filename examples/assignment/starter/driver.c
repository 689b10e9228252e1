/* Compiles `int program() { return EXPRESSION; }`, of numbers, parentheses and binary operators.
 * usage: compiler FILE.oat FILE.ll */

#include "driver.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* By level, the loosest first; within one, a longer operator before its prefix. */
static const char *const OPERATORS[][4] = {{">>>", ">>", "<<"}, {"+", "-"}, {"*"}};
enum { LEVELS = sizeof OPERATORS / sizeof *OPERATORS };

static char source[1 << 16], *next = source;
static FILE *out;
static int temporaries;

int instruction(const char *opcode, int left, int right) {
  fprintf(out, "  %%t%d = %s i64 %%t%d, %%t%d\n", ++temporaries, opcode, left, right);
  return temporaries;
}

int constant(long value) {
  fprintf(out, "  %%t%d = add i64 %ld, 0\n", ++temporaries, value);
  return temporaries;
}

static int take(const char *token) {
  while (isspace((unsigned char)*next)) next++;
  if (strncmp(next, token, strlen(token)) != 0) return 0;
  next += strlen(token);
  return 1;
}

static void require(int holds, const char *what) {
  if (holds) return;
  fprintf(stderr, "error: expected %s at byte %d\n", what, (int)(next - source));
  exit(1);
}

static int expression(int level) {
  if (level == LEVELS && take("(")) {
    int inner = expression(0);
    require(take(")"), ")");
    return inner;
  }
  if (level == LEVELS) {
    require(isdigit((unsigned char)*next), "a number");
    return constant(strtol(next, &next, 10));
  }
  int left = expression(level + 1);
  for (const char *const *op = OPERATORS[level]; *op;) {
    if (!take(*op++)) continue;
    left = translate(op[-1], left, expression(level + 1));
    op = OPERATORS[level];
  }
  return left;
}

int main(int argc, char **argv) {
  FILE *in = argc == 3 ? fopen(argv[1], "r") : NULL;
  if (!in || !fread(source, 1, sizeof source - 1, in) || !(out = fopen(argv[2], "w"))) return 2;
  require(take("int program() {") && take("return"), "a program");
  fputs("define i64 @program(i64 %argc, i8* %argv) {\n", out);
  fprintf(out, "  ret i64 %%t%d\n}\n", expression(0));
  require(take(";") && take("}"), "the end");
  return fclose(out) != 0;
}
