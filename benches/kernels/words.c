#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static char *reversed(const char *text) {
  size_t n = strlen(text);
  char *back = malloc(n + 1);
  for (size_t i = 0; i < n; i++) back[i] = text[n - 1 - i];
  back[n] = 0;
  return back;
}
int main(int argc, char **argv) {
  (void)argv;
  long count = 0;
  for (long n = 0; n < 2000000L * argc; n++) {
    char word[32];
    sprintf(word, "<=%ld=<", n);
    char *back = reversed(word);
    count += strcmp(word, back) == 0;
    free(back);
  }
  printf("%ld", count);
}
