#include <stdio.h>
#include <stdlib.h>
static long *parent;
static unsigned long seed = 1;
static long random_bits(long bits) { return (seed = seed * 6364136223846793005 + 1442695040888963407) >> (64 - bits); }
static long find(long x) {
  if (parent[x] != x) parent[x] = find(parent[x]);
  return parent[x];
}
static long position(const long *sorted, long high, long x) {
  long low = 0;
  while (low < high) {
    long middle = (low + high) >> 1;
    if (sorted[middle] < x) low = middle + 1; else high = middle;
  }
  return low;
}
int main(int argc, char **argv) {
  (void)argv;
  long n = 256L * argc, *squares = malloc(n * 8), total = 0;
  for (long k = 0; k < n; k++) squares[k] = k * k;
  parent = malloc(65536 * 8);
  for (long round = 0; round < 60; round++) {
    for (long i = 0; i < 65536; i++) parent[i] = i;
    for (long edge = 0; edge < 65536; edge++) {
      long a = find(random_bits(16)), b = find(random_bits(16));
      parent[a] = b;
      total += position(squares, n, a);
    }
  }
  printf("%ld", total);
}
