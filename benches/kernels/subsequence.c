#include <stdio.h>
#include <stdlib.h>
static long max(long a, long b) { return a > b ? a : b; }
static long common(const long *s, const long *t, long n) {
  long **table = malloc((n + 1) * 8);
  for (long row = 0; row <= n; row++) table[row] = calloc(n + 1, 8);
  for (long i = 1; i <= n; i++)
    for (long j = 1; j <= n; j++)
      table[i][j] = s[i - 1] == t[j - 1] ? table[i - 1][j - 1] + 1 : max(table[i - 1][j], table[i][j - 1]);
  long result = table[n][n];
  for (long row = 0; row <= n; row++) free(table[row]);
  free(table);
  return result;
}
static long rising(const long *s, long n) {
  long *best = malloc(n * 8), longest = 0;
  for (long i = 0; i < n; i++) {
    best[i] = 1;
    for (long j = 0; j < i; j++) if (s[j] < s[i]) best[i] = max(best[i], best[j] + 1);
    longest = max(longest, best[i]);
  }
  free(best);
  return longest;
}
int main(int argc, char **argv) {
  (void)argv;
  long n = 900L * argc, *s = malloc(n * 8), *t = malloc(n * 8), total = 0;
  for (long round = 0; round < 60; round++) {
    for (long i = 0; i < n; i++) s[i] = (i * i + round) * 2654435761 >> 20 & 15, t[i] = i * i * 40503 >> 11 & 15;
    total += common(s, t, n) + rising(s, n);
  }
  printf("%ld", total);
}
