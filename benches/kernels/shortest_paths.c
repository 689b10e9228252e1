#include <stdio.h>
#include <stdlib.h>
static long n, **distance;
int main(int argc, char **argv) {
  (void)argv;
  n = 650L * argc;
  distance = malloc(n * sizeof *distance);
  for (long i = 0; i < n; i++) {
    distance[i] = malloc(n * 8);
    for (long j = 0; j < n; j++) distance[i][j] = 1 + ((i * 7919 + j * j * 31) & 4095);
  }
  for (long k = 0; k < n; k++)
    for (long i = 0; i < n; i++)
      for (long j = 0; j < n; j++)
        if (distance[i][k] + distance[k][j] < distance[i][j]) distance[i][j] = distance[i][k] + distance[k][j];
  long sum = 0;
  for (long i = 0; i < n; i++) sum += distance[i][n - 1 - i];
  printf("%ld", sum);
}
