/* Faulty: the function has the wrong name, so the build fails when it links. */
#include "driver.h"

int translate_operator(const char *op, int left, int right) {
  return instruction(op[0] == '+' ? "add" : "sub", left, right);
}
