/* The twin of wordcount.oat. */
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

typedef struct Entry { char *word; I hash, count; struct Entry *next; } Entry;
typedef struct { Entry **buckets; I capacity, used; } Map;
typedef bool (*Before)(const Entry *, const Entry *);
static const char *syllables[] = {"a", "ri", "to", "ken", "mo", "sha", "lu", "ven", "di", "or", "pel", "qua", "ne",
  "is", "bro", "ung"};

static char *make_word(char *word) {
  char *end = word;
  for (I left = 1 + below(4); left > 0; left--) end = stpcpy(end, syllables[below(1 + below(16))]);
  return word;
}
static I hash_of(const char *word) {
  I hash = 5381;
  for (; *word; word++) hash = (hash * 33 + *word) & 0xffffffff;
  return hash;
}
static I slot(Map *m, I hash) { return hash & (m->capacity - 1); }
static Entry *find(Entry *e, const char *word, I hash) {
  while (e && (e->hash != hash || strcmp(e->word, word))) e = e->next;
  return e;
}
static void link_entry(Map *m, Entry *e) {
  I at = slot(m, e->hash);
  e->next = m->buckets[at];
  m->buckets[at] = e;
}
static Entry **entries(Map *m) {
  Entry **all = malloc(m->used * sizeof *all);
  I n = 0;
  for (I i = 0; i < m->capacity; i++) for (Entry *e = m->buckets[i]; e; e = e->next) all[n++] = e;
  return all;
}
static void grow(Map *m) {
  Entry **all = entries(m);
  free(m->buckets);
  m->buckets = calloc(m->capacity *= 2, sizeof(Entry *));
  for (I i = 0; i < m->used; i++) link_entry(m, all[i]);
  free(all);
}
static void tally(Map *m, const char *word) {
  I hash = hash_of(word);
  Entry *e = find(m->buckets[slot(m, hash)], word, hash);
  if (e) { e->count++; return; }
  if (m->used == m->capacity) grow(m);
  e = malloc(sizeof *e);
  *e = (Entry){strdup(word), hash, 1, NULL};
  link_entry(m, e);
  m->used++;
}
static void drop(Map *m) {
  for (I i = 0; i < m->capacity; i++)
    for (Entry *e = m->buckets[i], *next; e; e = next) { next = e->next; free(e->word); free(e); }
  free(m->buckets);
}
static bool by_spelling(const Entry *a, const Entry *b) { return strcmp(a->word, b->word) < 0; }
static bool by_count(const Entry *a, const Entry *b) {
  return a->count > b->count || (a->count == b->count && by_spelling(a, b));
}
static void sort(Entry **all, I low, I high, Before before) {
  if (low >= high) return;
  Entry *pivot = all[(low + high) >> 1];
  I i = low, j = high;
  while (i <= j) {
    while (before(all[i], pivot)) i++;
    while (before(pivot, all[j])) j--;
    if (i <= j) {
      Entry *kept = all[i];
      all[i++] = all[j];
      all[j--] = kept;
    }
  }
  sort(all, low, j, before);
  sort(all, i, high, before);
}
static I report(Map *m, Before before) {
  Entry **all = entries(m);
  sort(all, 0, m->used - 1, before);
  I sum = 0;
  for (I i = 0; i < m->used; i++) sum = (sum * 31 + all[i]->hash + all[i]->count) & 0xffffffff;
  free(all);
  return sum;
}
int main(int argc, char **argv) {
  I size = 100;
  I total = 0;
  char word[16];
  for (I round = 0; round < size; round++) {
    Map m = {calloc(16, sizeof(Entry *)), 16, 0};
    for (I i = 0; i < 10000 * argc; i++) tally(&m, make_word(word));
    total = (total * 31 + report(&m, by_spelling) + report(&m, by_count)) & 0xffffffff;
    drop(&m);
  }
  printf("%" PRId64, total);
  return 0;
}
