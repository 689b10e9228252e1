#include <stdio.h>
static long fibonacci(long n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
static long tak(long x, long y, long z) {
  return y >= x ? z : tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y));
}
int main(int argc, char **argv) {
  (void)argv;
  printf("%ld", fibonacci(37 + argc) + tak(31 + argc, 22, 11));
}
