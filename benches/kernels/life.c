#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
static long alive(bool **grid, long n, long row, long column) {
  return row >= 0 && row < n && column >= 0 && column < n && grid[row][column];
}
static bool next(bool **grid, long n, long row, long column) {
  long count = 0;
  for (long down = -1; down <= 1; down++)
    for (long across = -1; across <= 1; across++) count += alive(grid, n, row + down, column + across);
  return count == 3 || (count == 4 && grid[row][column]);
}
static bool **rows(long n) {
  bool **grid = malloc(n * 8);
  for (long i = 0; i < n; i++) grid[i] = malloc(n);
  return grid;
}
int main(int argc, char **argv) {
  (void)argv;
  long n = 200L * argc, total = 0;
  bool **grid = rows(n);
  for (long i = 0; i < n; i++)
    for (long j = 0; j < n; j++) grid[i][j] = ((i * 7919 + j * j * 31) * 2654435761 >> 13 & 3) == 0;
  for (long round = 0; round < 500; round++) {
    bool **later = rows(n);
    for (long r = 0; r < n; r++) for (long c = 0; c < n; c++) later[r][c] = next(grid, n, r, c);
    for (long r = 0; r < n; r++) free(grid[r]);
    free(grid);
    grid = later;
  }
  for (long y = 0; y < n; y++) for (long x = 0; x < n; x++) total += alive(grid, n, y, x);
  printf("%ld", total);
}
