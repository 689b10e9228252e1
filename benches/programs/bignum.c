/* The twin of bignum.oat. */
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

enum { BITS = 28, MASK = 0xfffffff };
typedef struct { I *limbs, used; } Big;

static Big trimmed(I *limbs, I used) {
  while (used > 1 && limbs[used - 1] == 0) used--;
  return (Big){limbs, used};
}
static Big small(I n) {
  I *limbs = malloc(sizeof(I));
  limbs[0] = n;
  return (Big){limbs, 1};
}
static I limb(Big a, I i) { return i < a.used ? a.limbs[i] : 0; }
static I compare(Big a, Big b) {
  if (a.used != b.used) return a.used - b.used;
  for (I i = a.used - 1; i >= 0; i--) if (a.limbs[i] != b.limbs[i]) return a.limbs[i] - b.limbs[i];
  return 0;
}
static Big add(Big a, Big b) {
  if (a.used < b.used) return add(b, a);
  I *limbs = malloc((a.used + 1) * sizeof(I)), carry = 0;
  for (I i = 0; i < a.used; i++) {
    I sum = a.limbs[i] + limb(b, i) + carry;
    limbs[i] = sum & MASK;
    carry = sum >> BITS;
  }
  limbs[a.used] = carry;
  return trimmed(limbs, a.used + 1);
}
static Big difference(Big a, Big b) {
  if (compare(a, b) < 0) return difference(b, a);
  I *limbs = malloc(a.used * sizeof(I)), borrow = 0;
  for (I i = 0; i < a.used; i++) {
    I rest = a.limbs[i] - limb(b, i) - borrow;
    limbs[i] = rest & MASK;
    borrow = rest < 0;
  }
  return trimmed(limbs, a.used);
}
static Big multiply(Big a, Big b) {
  I *limbs = calloc(a.used + b.used, sizeof(I));
  for (I i = 0; i < a.used; i++) {
    I carry = 0;
    for (I j = 0; j < b.used; j++) {
      I sum = limbs[i + j] + a.limbs[i] * b.limbs[j] + carry;
      limbs[i + j] = sum & MASK;
      carry = sum >> BITS;
    }
    limbs[i + b.used] = carry;
  }
  return trimmed(limbs, a.used + b.used);
}
static char digit(Big a, I place, I shift) { return "0123456789abcdef"[(a.limbs[place] >> shift) & 15]; }
static char *spell(Big a) {
  char *text = malloc(a.used * 7 + 1);
  I n = 0;
  for (I i = a.used - 1; i >= 0; i--) {
    for (I shift = BITS - 4; shift >= 0; shift -= 4) {
      char c = digit(a, i, shift);
      if (n > 0 || c != '0') text[n++] = c;
    }
  }
  if (n == 0) text[n++] = '0';
  text[n] = 0;
  return text;
}
static void replace(Big *a, Big b) { free(a->limbs); *a = b; }
static Big factorial(I n) {
  Big product = small(1);
  for (I k = 2; k <= n; k++) replace(&product, multiply((Big){&k, 1}, product));
  return product;
}
static Big fibonacci(I n) {
  Big a = small(0), b = small(1);
  for (I k = 0; k < n; k++) { Big sum = add(a, b); replace(&a, b); b = sum; }
  free(b.limbs);
  return a;
}
static Big power(Big base, I n) {
  if (n == 0) return small(1);
  Big result = power(base, n >> 1);
  replace(&result, multiply(result, result));
  if (n & 1) replace(&result, multiply(result, base));
  return result;
}
int main(int argc, char **argv) {
  I size = 1800;
  I total = 0;
  for (I round = 0; round < size * argc; round++) {
    Big a = factorial(300 + below(200));
    replace(&a, power(a, 3));
    Big b = fibonacci(1000 + below(500));
    replace(&b, power(b, 10));
    replace(&a, difference(a, b));
    char *text = spell(a);
    for (char *c = text; *c; c++) total = (total * 31 + *c) & 0xffffffff;
    free(text);
    free(a.limbs);
    free(b.limbs);
  }
  printf("%" PRId64, total);
  return 0;
}
