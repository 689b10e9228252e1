#include <stdio.h>
static long gcd(long a, long b) { return b == 0 ? a : gcd(b, a % b); }
int main(int argc, char **argv) {
  (void)argv;
  long total = 0;
  for (long i = 1; i < 2000000L * argc; i++) {
    for (long rest = i; rest > 0; rest /= 10) total += rest % 10;
    total += gcd(i * 7919, 1000003 + i);
  }
  printf("%ld", total);
}
