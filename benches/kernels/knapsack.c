#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
  (void)argv;
  long items = 60000L * argc, capacity = 5000;
  long *best[2] = {calloc(capacity + 1, 8), calloc(capacity + 1, 8)};
  for (long item = 0; item < items; item++) {
    long weight = 1 + (item * 7919 & 255), value = item * 104729 & 1023;
    long *before = best[item & 1], *after = best[1 - (item & 1)];
    for (long room = 0; room <= capacity; room++) {
      after[room] = before[room];
      if (room >= weight && before[room - weight] + value > after[room]) after[room] = before[room - weight] + value;
    }
  }
  printf("%ld", best[0][capacity]);
}
