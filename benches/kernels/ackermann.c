#include <stdio.h>
#include <stdlib.h>
static long moves[3];
static long ackermann(long m, long n) {
  return m == 0 ? n + 1 : n == 0 ? ackermann(m - 1, 1) : ackermann(m - 1, ackermann(m, n - 1));
}
static void hanoi(long disks, long from, long to, long spare) {
  if (disks == 0) return;
  hanoi(disks - 1, from, spare, to);
  moves[to] += disks;
  hanoi(disks - 1, spare, to, from);
}
static long subsets(const long *a, long n, long at, long wanted) {
  return at == n ? wanted == 0 : subsets(a, n, at + 1, wanted) + subsets(a, n, at + 1, wanted - a[at]);
}
int main(int argc, char **argv) {
  (void)argv;
  long n = 23 + argc, *a = malloc(n * 8);
  for (long i = 0; i < n; i++) a[i] = i * i & 31;
  hanoi(n, 0, 1, 2);
  printf("%ld", ackermann(3, 9 + argc) + moves[1] + subsets(a, n, 0, 100));
}
