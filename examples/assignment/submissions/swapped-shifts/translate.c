/* Faulty: it takes >> and >>> to mean what they do in Java. */
#include "driver.h"

int translate(const char *op, int left, int right) {
  switch (op[0]) {
  case '+': return instruction("add", left, right);
  case '-': return instruction("sub", left, right);
  case '*': return instruction("mul", left, right);
  }
  const char *opcode = op[0] == '<' ? "shl" : op[2] ? "lshr" : "ashr";
  return instruction(opcode, left, instruction("and", right, constant(63)));
}
