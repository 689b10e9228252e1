/* The twin of compressor.oat. */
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

enum { WINDOW = 4096, SHORTEST = 3, LONGEST = 18 };
typedef struct { uint8_t *bytes; I at, held, count; } Bits;
typedef struct { I span, distance; } Match;
static const char *words[] = {"the ", "of ", "and ", "a ", "river ", "stone ", "under ", "morning ", "walked ",
  "slowly ", "bridge ", "light ", "over ", "water, ", "again. ", "nothing\n"};
static I head[WINDOW], previous[WINDOW];

static char *make_text(I n) {
  char *text = malloc(n);
  for (I at = 0; at < n;) {
    for (const char *word = words[below(16)]; *word && at < n; word++) text[at++] = *word;
    if (below(8) == 0) text[at - 1] = 'a' + below(26);
  }
  return text;
}
static void put(Bits *b, I value, I width) {
  b->held |= value << b->count;
  for (b->count += width; b->count >= 8; b->count -= 8) {
    b->bytes[b->at++] = b->held & 255;
    b->held >>= 8;
  }
}
static I take(Bits *b, I width) {
  for (; b->count < width; b->count += 8) b->held |= (I)b->bytes[b->at++] << b->count;
  I value = b->held & ((1 << width) - 1);
  b->held >>= width;
  b->count -= width;
  return value;
}
static I min(I a, I b) { return a < b ? a : b; }
static I hash(const char *text, I at) { return (text[at] * 1089 + text[at + 1] * 33 + text[at + 2]) & (WINDOW - 1); }
static void remember(const char *text, I length, I at) {
  if (at + SHORTEST > length) return;
  I h = hash(text, at);
  previous[at & (WINDOW - 1)] = head[h];
  head[h] = at;
}
static Match find(const char *text, I length, I at) {
  Match best = {0, 0};
  I limit = min(LONGEST, length - at);
  if (limit < SHORTEST) return best;
  I from = head[hash(text, at)];
  for (I tries = 0; tries < 16 && from >= 0 && at - from < WINDOW; tries++) {
    I n = 0;
    while (n < limit && text[from + n] == text[at + n]) n++;
    if (n > best.span) best = (Match){n, at - from};
    from = previous[from & (WINDOW - 1)];
  }
  return best;
}
static uint8_t *compress(const char *text, I length, I *packed_length) {
  for (I i = 0; i < WINDOW; i++) head[i] = -1;
  Bits out = {malloc(2 * length + 1), 0, 0, 0};
  for (I at = 0; at < length;) {
    Match m = find(text, length, at);
    I step = 1;
    if (m.span >= SHORTEST) {
      put(&out, 1, 1);
      put(&out, m.distance, 12);
      put(&out, m.span - SHORTEST, 4);
      step = m.span;
    } else { put(&out, 0, 1); put(&out, text[at], 8); }
    for (I i = 0; i < step; i++) remember(text, length, at + i);
    at += step;
  }
  put(&out, 0, 7);
  *packed_length = out.at;
  return realloc(out.bytes, out.at);
}
static char *expand(uint8_t *packed, I n) {
  Bits input = {packed, 0, 0, 0};
  char *text = malloc(n);
  for (I at = 0; at < n;) {
    if (take(&input, 1)) {
      I distance = take(&input, 12);
      for (I stop = at + take(&input, 4) + SHORTEST; at < stop; at++) text[at] = text[at - distance];
    } else text[at++] = take(&input, 8);
  }
  return text;
}
int main(int argc, char **argv) {
  I size = 600;
  I total = 0;
  for (I round = 0; round < size; round++) {
    I length = 20000 * argc, packed_length;
    char *text = make_text(length);
    uint8_t *packed = compress(text, length, &packed_length);
    char *back = expand(packed, length);
    if (memcmp(back, text, length)) return 1;
    for (I i = 0; i < packed_length; i++) total = (total * 31 + packed[i]) & 0xffffffff;
    free(text);
    free(packed);
    free(back);
  }
  printf("%" PRId64, total);
  return 0;
}
