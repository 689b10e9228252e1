#include <stdio.h>
#include <stdlib.h>
static long flips(const long *order, long *work, long n) {
  for (long at = 0; at < n; at++) work[at] = order[at];
  long count = 0;
  for (; work[0] != 0; count++)
    for (long i = 0, j = work[0]; i < j; i++, j--) { long t = work[i]; work[i] = work[j]; work[j] = t; }
  return count;
}
static long permute(long *order, long *work, long n, long from) {
  if (from == n) return flips(order, work, n);
  long total = 0;
  for (long i = from; i < n; i++) {
    long t = order[from]; order[from] = order[i]; order[i] = t;
    total += permute(order, work, n, from + 1);
    order[i] = order[from]; order[from] = t;
  }
  return total;
}
int main(int argc, char **argv) {
  (void)argv;
  long n = 9 + argc, *order = malloc(n * 8);
  for (long i = 0; i < n; i++) order[i] = i;
  printf("%ld", permute(order, calloc(n, 8), n, 0));
}
