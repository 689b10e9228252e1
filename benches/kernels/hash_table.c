#include <stdio.h>
#include <stdlib.h>
typedef struct Entry { unsigned long key, count; struct Entry *next; } Entry;
typedef struct { Entry **buckets; long size; } Table;
static void add(Table *table, unsigned long key) {
  Entry **bucket = &table->buckets[key * 0x9E3779B97F4A7C15 >> 48];
  for (Entry *entry = *bucket; entry; entry = entry->next)
    if (entry->key == key) { entry->count++; return; }
  Entry *entry = malloc(sizeof *entry);
  *entry = (Entry){key, 1, *bucket};
  *bucket = entry;
  table->size++;
}
int main(int argc, char **argv) {
  (void)argv;
  Table table = {calloc(65536, sizeof(Entry *)), 0};
  unsigned long seed = argc;
  for (long i = 0; i < 12000000; i++) {
    seed = seed * 6364136223846793005 + 1442695040888963407;
    add(&table, seed >> 47);
  }
  printf("%ld", table.size);
}
