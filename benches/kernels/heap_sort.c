#include <stdio.h>
#include <stdlib.h>
typedef struct { long *items, size; } Heap;
static void swap(long *a, long i, long j) { long t = a[i]; a[i] = a[j]; a[j] = t; }
static void push(Heap *h, long x) {
  long i = h->size++;
  h->items[i] = x;
  for (; i > 0 && h->items[(i - 1) >> 1] > h->items[i]; i = (i - 1) >> 1) swap(h->items, i, (i - 1) >> 1);
}
static long pop(Heap *h) {
  long top = h->items[0], i = 0;
  h->items[0] = h->items[--h->size];
  while (2 * i + 1 < h->size) {
    long child = 2 * i + 1;
    if (child + 1 < h->size && h->items[child + 1] < h->items[child]) child++;
    if (h->items[i] <= h->items[child]) break;
    swap(h->items, i, child);
    i = child;
  }
  return top;
}
int main(int argc, char **argv) {
  (void)argv;
  long n = 50000L * argc;
  Heap h = {calloc(n, 8), 0};
  unsigned long hash = 0;
  for (long round = 0; round < 30; round++) {
    for (long i = 0; i < n; i++) push(&h, (i * i + round) * 0x9E3779B97F4A7C15 >> 40);
    while (h.size > 0) hash = hash * 31 + pop(&h);
  }
  printf("%ld", (long)hash);
}
