/* The twin of sudoku.oat. */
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

typedef struct { I row, column, options; } Square;
static I board[9][9], guesses;
static const I corner[] = {0, 0, 0, 3, 3, 3, 6, 6, 6};
static const I offsets[] = {0, 3, 6, 1, 4, 7, 2, 5, 8};

static bool in_row(I row, I digit) {
  for (I c = 0; c < 9; c++) if (board[row][c] == digit) return true;
  return false;
}
static bool in_column(I column, I digit) {
  for (I r = 0; r < 9; r++) if (board[r][column] == digit) return true;
  return false;
}
static bool in_box(I top, I left, I digit) {
  for (I r = top; r < top + 3; r++) for (I c = left; c < left + 3; c++) if (board[r][c] == digit) return true;
  return false;
}
static bool allowed(I row, I column, I digit) {
  return !in_row(row, digit) && !in_column(column, digit) && !in_box(corner[row], corner[column], digit);
}
static I options(I row, I column) {
  I count = 0;
  for (I digit = 1; digit <= 9; digit++) if (allowed(row, column, digit)) count++;
  return count;
}
static Square tightest(void) {
  Square best = {-1, -1, 10};
  for (I r = 0; r < 9; r++) {
    for (I c = 0; c < 9; c++) {
      if (board[r][c]) continue;
      I count = options(r, c);
      if (count < best.options) best = (Square){r, c, count};
      if (count <= 1) return best;
    }
  }
  return best;
}
static bool solve(void) {
  Square s = tightest();
  if (s.row < 0) return true;
  for (I digit = 1; digit <= 9; digit++) {
    if (!allowed(s.row, s.column, digit)) continue;
    guesses++;
    board[s.row][s.column] = digit;
    if (solve()) return true;
    board[s.row][s.column] = 0;
  }
  return false;
}
static void shuffle_digits(I digits[9]) {
  for (I i = 0; i < 9; i++) digits[i] = i + 1;
  for (I i = 8; i > 0; i--) {
    I j = below(i + 1), kept = digits[i];
    digits[i] = digits[j];
    digits[j] = kept;
  }
}
static I wrap(I n) { return n >= 9 ? n - 9 : n; }
static void make_puzzle(I blanks) {
  I digits[9];
  shuffle_digits(digits);
  for (I r = 0; r < 9; r++) for (I c = 0; c < 9; c++) board[r][c] = digits[wrap(offsets[r] + c)];
  while (blanks > 0) {
    I row = below(9), column = below(9);
    if (board[row][column]) { board[row][column] = 0; blanks--; }
  }
}
int main(int argc, char **argv) {
  I size = 3200;
  I total = 0;
  for (I round = 0; round < size; round++) {
    make_puzzle(51 + argc);
    if (!solve()) return 1;
    for (I r = 0; r < 9; r++) for (I c = 0; c < 9; c++) total = (total * 31 + board[r][c]) & 0xffffffff;
  }
  printf("%" PRId64, total + guesses);
  return 0;
}
