/* The twin of evaluator.oat. */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
typedef int64_t I;
static uint64_t seed = 42;
static I below(I n) {
  seed = seed * 6364136223846793005u + 1442695040888963407u;
  return (I)(((seed >> 33) * (uint64_t)n) >> 31);
}

enum { VARIABLES = 8 };
typedef struct { I slots[VARIABLES], stores; } Frame;
typedef struct Node Node;
typedef I (*Eval)(Node *, Frame *);
struct Node { Eval eval; I value, count; Node *kids[]; };

static I run(Node *n, Frame *f) { return n->eval(n, f); }
static I constant(Node *n, Frame *f) { return n->value; }
static I variable(Node *n, Frame *f) { return f->slots[n->value]; }
static I low_bit(Node *n, Frame *f) { return f->slots[n->value] & 1; }
static I add(Node *n, Frame *f) { return run(n->kids[0], f) + run(n->kids[1], f); }
static I subtract(Node *n, Frame *f) { return run(n->kids[0], f) - run(n->kids[1], f); }
static I multiply(Node *n, Frame *f) { return (run(n->kids[0], f) * run(n->kids[1], f)) & 0xffffff; }
static I mix(Node *n, Frame *f) { return ((run(n->kids[0], f) & 0xffff) >> 2) + (run(n->kids[1], f) & 255); }
static I less(Node *n, Frame *f) { return run(n->kids[0], f) < run(n->kids[1], f); }
static I assign(Node *n, Frame *f) {
  I value = run(n->kids[0], f) & 0xffff;
  f->slots[n->value] = value;
  f->stores++;
  return value;
}
static I branch(Node *n, Frame *f) { return run(n->kids[0], f) ? run(n->kids[1], f) : run(n->kids[2], f); }
static I loop(Node *n, Frame *f) {
  I times = 2 + (run(n->kids[0], f) & 7), last = 0;
  for (I i = 0; i < times; i++) {
    f->slots[n->value] = i;
    last = run(n->kids[1], f);
  }
  return last;
}
static I block(Node *n, Frame *f) {
  I last = 0;
  for (I i = 0; i < n->count; i++) last = run(n->kids[i], f);
  return last;
}
static const Eval operators[] = {add, subtract, multiply, mix};

static Node *node(Eval eval, I value, I count) {
  Node *n = malloc(sizeof *n + count * sizeof(Node *));
  n->eval = eval;
  n->value = value;
  n->count = count;
  return n;
}
static void drop(Node *n) { for (I i = 0; i < n->count; i++) drop(n->kids[i]); free(n); }
static Node *expression(I depth) {
  if (depth == 0 || below(4) == 0)
    return below(3) == 0 ? node(constant, 1 + below(100), 0) : node(variable, below(VARIABLES), 0);
  Node *n = node(operators[below(4)], 0, 2);
  for (I i = 0; i < 2; i++) n->kids[i] = expression(depth - 1);
  return n;
}
static Node *condition(void) {
  if (below(3) == 0) return node(low_bit, below(VARIABLES), 0);
  Node *n = node(less, 0, 2);
  for (I i = 0; i < 2; i++) n->kids[i] = expression(1);
  return n;
}
static Node *statement(I depth) {
  I kind = below(6);
  Node *n;
  if (depth == 0 || kind == 0) {
    n = node(assign, below(VARIABLES), 1);
    n->kids[0] = expression(3);
  } else if (kind == 1) {
    n = node(branch, 0, 3);
    n->kids[0] = condition();
    n->kids[1] = statement(depth - 1);
    n->kids[2] = statement(depth - 1);
  } else if (kind <= 3) {
    n = node(loop, below(VARIABLES), 2);
    n->kids[0] = expression(1);
    n->kids[1] = statement(depth - 1);
  } else {
    n = node(block, 0, 2 + below(3));
    for (I i = 0; i < n->count; i++) n->kids[i] = statement(depth - 1);
  }
  return n;
}
int main(int argc, char **argv) {
  I size = 5000;
  I total = 0;
  for (I round = 0; round < size; round++) {
    Node *script = statement(3 + argc);
    for (I trial = 0; trial < 20; trial++) {
      Frame f = {.stores = 0};
      for (I i = 0; i < VARIABLES; i++) f.slots[i] = below(1000);
      I result = run(script, &f);
      total = (total * 31 + result + f.stores) & 0xffffffff;
    }
    drop(script);
  }
  printf("%" PRId64, total);
  return 0;
}
