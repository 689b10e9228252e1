#include <stdio.h>
#include <stdlib.h>
typedef struct { long width; unsigned long *cells; } Grid;
static unsigned long at(Grid grid, long row, long column) { return grid.cells[row * grid.width + column]; }
static void blur(Grid from, Grid to) {
  long n = from.width;
  for (long r = 1; r < n - 1; r++)
    for (long c = 1; c < n - 1; c++) {
      unsigned long around = at(from, r - 1, c) + at(from, r + 1, c) + at(from, r, c - 1) + at(from, r, c + 1);
      to.cells[r * n + c] = (around + 4 * at(from, r, c) + r) >> 3;
    }
}
int main(int argc, char **argv) {
  (void)argv;
  long n = 400L * argc;
  Grid a = {n, malloc(n * n * 8)}, b = {n, calloc(n * n, 8)};
  for (long i = 0; i < n * n; i++) a.cells[i] = i * i & 65535;
  for (long round = 0; round < 700; round++) { blur(a, b); blur(b, a); }
  printf("%lu", at(a, 200, 200));
}
