#include <stdio.h>
#include <stdlib.h>
static long *slice(const long *a, long n) {
  long *part = malloc(n * 8);
  for (long i = 0; i < n; i++) part[i] = a[i];
  return part;
}
static long *sort(long *a, long n) {
  if (n < 2) return a;
  long m = n >> 1, *left = sort(slice(a, m), m), *right = sort(slice(a + m, n - m), n - m);
  long *both = malloc(n * 8), i = 0, j = 0, k = 0;
  while (i < m && j < n - m) {
    if (left[i] <= right[j]) both[k++] = left[i++]; else both[k++] = right[j++];
  }
  while (i < m) both[k++] = left[i++];
  while (j < n - m) both[k++] = right[j++];
  free(a), free(left), free(right);
  return both;
}
int main(int argc, char **argv) {
  (void)argv;
  long total = 0, n = 200000L * argc;
  for (long round = 0; round < 8; round++) {
    long *a = malloc(n * 8);
    for (long i = 0; i < n; i++) a[i] = (i * i + round) * 0x9E3779B97F4A7C15 >> 40;
    a = sort(a, n);
    total += a[1000];
    free(a);
  }
  printf("%ld", total);
}
