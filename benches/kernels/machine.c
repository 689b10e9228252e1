#include <stdio.h>
#include <stdlib.h>
typedef unsigned long Word;
typedef struct { Word *code, *stack, *memory; long pc, top; } Machine;
static void push(Machine *m, Word x) { m->stack[m->top++] = x; }
static Word pop(Machine *m) { return m->stack[--m->top]; }
static Word fetch(Machine *m) { return m->code[m->pc++]; }
static Word run(Machine *m) {
  for (;;) {
    Word op = fetch(m);
    if (op == 0) push(m, fetch(m));
    else if (op == 1) push(m, m->memory[fetch(m)]);
    else if (op == 2) { Word address = fetch(m); m->memory[address] = pop(m); }
    else if (op == 3) { Word x = pop(m); push(m, x + pop(m)); }
    else if (op == 4) { Word x = pop(m); push(m, x * pop(m)); }
    else if (op == 5) { Word target = fetch(m); if (pop(m) != 0) m->pc = target; }
    else return pop(m);
  }
}
int main(int argc, char **argv) {
  (void)argv;
  Word code[] = {1, 1, 0, 31, 4, 1, 0, 3, 2, 1, 1, 0, 0, -1, 3, 2, 0, 1, 0, 5, 0, 1, 1, 6};
  Word memory[] = {6000000L * argc, 1};
  printf("%ld", (long)run(&(Machine){code, calloc(64 * argc, 8), memory, 0, 0}));
}
