#include <stdio.h>
#include <stdlib.h>
static void sort(long *a, long n) {
  for (long i = 1; i < n; i++) {
    long item = a[i], j = i - 1;
    for (; j >= 0 && a[j] > item; j--) a[j + 1] = a[j];
    a[j + 1] = item;
  }
}
int main(int argc, char **argv) {
  (void)argv;
  long n = 45000L * argc, *a = malloc(n * sizeof *a);
  for (long i = 0; i < n; i++) a[i] = (i * i * 2654435761 >> 7) & 1048575;
  sort(a, n);
  printf("%ld", a[n >> 1]);
}
