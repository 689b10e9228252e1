#include <string.h>

#include "driver.h"

int translate(const char *op, int left, int right) {
  if (strcmp(op, "+") == 0) return instruction("add", left, right);
  if (strcmp(op, "-") == 0) return instruction("sub", left, right);
  if (strcmp(op, "*") == 0) return instruction("mul", left, right);
  int count = instruction("and", right, constant(63));
  if (strcmp(op, "<<") == 0) return instruction("shl", left, count);
  return instruction(strcmp(op, ">>") == 0 ? "lshr" : "ashr", left, count);
}
