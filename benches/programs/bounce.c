/* The twin of bounce.oat. */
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

enum { POINT = 12, ONE = 4096, CELLS = 32, SIDE = CELLS * 2 * ONE };
typedef struct { I x, y; } Vector;
typedef struct Ball { Vector position, velocity; I hits; struct Ball *neighbour; } Ball;
static const Vector gravity = {0, 1};
static Ball *grid[CELLS][CELLS];
static I bounces;

static Vector plus(Vector a, Vector b) { return (Vector){a.x + b.x, a.y + b.y}; }
static Vector minus(Vector a, Vector b) { return (Vector){a.x - b.x, a.y - b.y}; }
static Vector scale(Vector a, I k) { return (Vector){(a.x * k) >> POINT, (a.y * k) >> POINT}; }
static I dot(Vector a, Vector b) { return (a.x * b.x + a.y * b.y) >> POINT; }
static I cell(I coordinate) { return coordinate >> (POINT + 1); }
static I clamp(I n, I low, I high) { return n < low ? low : n > high ? high : n; }
static Ball make_ball(void) {
  Ball b = {.hits = 0};
  b.position.x = below(SIDE);
  b.position.y = below(SIDE);
  b.velocity.x = below(1024) - 512;
  b.velocity.y = below(1024) - 512;
  return b;
}
static void move(Ball *b) {
  b->velocity = plus(b->velocity, gravity);
  Vector wanted = plus(b->position, b->velocity);
  b->position = (Vector){clamp(wanted.x, 0, SIDE - 1), clamp(wanted.y, 0, SIDE - 1)};
  if (b->position.x != wanted.x) { b->velocity.x = -b->velocity.x; bounces++; }
  if (b->position.y != wanted.y) { b->velocity.y = -b->velocity.y; bounces++; }
}
static void collide(Ball *a, Ball *b) {
  Vector gap = minus(b->position, a->position);
  if (dot(gap, gap) >= ONE) return;
  I closing = dot(minus(a->velocity, b->velocity), gap);
  if (closing <= 0) return;
  Vector push = scale(gap, closing);
  a->velocity = minus(a->velocity, push);
  b->velocity = plus(b->velocity, push);
  a->hits++;
  b->hits++;
}
static void collide_all(Ball *b, Ball *other) { for (; other; other = other->neighbour) collide(b, other); }
static void place(Ball *b) {
  I row = cell(b->position.y), column = cell(b->position.x);
  for (I r = clamp(row - 1, 0, CELLS - 1); r <= row + 1 && r < CELLS; r++)
    for (I c = clamp(column - 1, 0, CELLS - 1); c <= column + 1 && c < CELLS; c++) collide_all(b, grid[r][c]);
  b->neighbour = grid[row][column];
  grid[row][column] = b;
}
static void step(Ball *balls, I count) {
  memset(grid, 0, sizeof grid);
  for (I i = 0; i < count; i++) move(&balls[i]);
  for (I i = 0; i < count; i++) place(&balls[i]);
}
int main(int argc, char **argv) {
  I size = 220;
  I total = 0, count = 600 * argc;
  for (I round = 0; round < size; round++) {
    Ball *balls = malloc(count * sizeof(Ball));
    for (I i = 0; i < count; i++) balls[i] = make_ball();
    for (I tick = 0; tick < 50; tick++) step(balls, count);
    for (Ball *b = balls; b < balls + count; b++)
      total = (total * 31 + b->position.x + b->position.y + b->hits) & 0xffffffff;
    free(balls);
  }
  printf("%" PRId64, total + bounces);
  return 0;
}
