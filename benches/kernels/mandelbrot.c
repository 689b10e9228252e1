#include <stdio.h>
typedef struct { long re, im; } Complex;
static Complex plus(Complex a, Complex b) { return (Complex){a.re + b.re, a.im + b.im}; }
static Complex times(Complex a, Complex b) {
  return (Complex){(a.re * b.re - a.im * b.im) >> 24, (a.re * b.im + a.im * b.re) >> 24};
}
static long steps(Complex c) {
  long count = 0;
  for (Complex z = {0, 0}; count < 250 && z.re * z.re + z.im * z.im < 4L << 48; count++) z = plus(times(z, z), c);
  return count;
}
int main(int argc, char **argv) {
  (void)argv;
  long total = 0;
  for (long y = -512; y < 512 * argc; y++)
    for (long x = -1024; x < 256; x++) total += steps((Complex){x * 32768, y * 32768});
  printf("%ld", total);
}
