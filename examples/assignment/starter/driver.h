/* What the starter code and a student's translate.c expect of each other. */

/* Writes `%N = opcode i64 %left, %right` and gives N. */
int instruction(const char *opcode, int left, int right);

/* Gives the number of a temporary that holds `value`. */
int constant(long value);

/* Yours to write. `op` is one of + - * << >> >>>. */
int translate(const char *op, int left, int right);
