/* The twin of routes.oat. */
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

enum { FAR = 1000000000 };
typedef struct { I to, cost; } Road;
typedef struct { Road *items; I used, capacity; } Roads;
typedef struct { Roads roads; I distance, via; } Town;
typedef struct { Roads entries; } Heap;

static Roads vector(void) { return (Roads){malloc(2 * sizeof(Road)), 0, 2}; }
static void append(Roads *v, Road r) {
  if (v->used == v->capacity) v->items = realloc(v->items, (v->capacity *= 2) * sizeof(Road));
  v->items[v->used++] = r;
}
static bool cheaper(Heap *h, I i, I j) { return h->entries.items[i].cost < h->entries.items[j].cost; }
static void swap(Heap *h, I i, I j) {
  Road *items = h->entries.items, kept = items[i];
  items[i] = items[j];
  items[j] = kept;
}
static I parent(I i) { return (i - 1) >> 1; }
static void push(Heap *h, Road r) {
  append(&h->entries, r);
  for (I i = h->entries.used - 1; i > 0 && cheaper(h, i, parent(i)); i = parent(i)) swap(h, i, parent(i));
}
static Road pop(Heap *h) {
  Road top = h->entries.items[0];
  I used = --h->entries.used;
  h->entries.items[0] = h->entries.items[used];
  for (I i = 0; 2 * i + 1 < used;) {
    I child = 2 * i + 1;
    if (child + 1 < used && cheaper(h, child + 1, child)) child++;
    if (!cheaper(h, child, i)) break;
    swap(h, i, child);
    i = child;
  }
  return top;
}
static void connect(Town *towns, I a, I b, I cost) {
  append(&towns[a].roads, (Road){b, cost});
  append(&towns[b].roads, (Road){a, cost});
}
static Town *make_map(I side) {
  I count = side * side;
  Town *towns = malloc(count * sizeof(Town));
  for (I i = 0; i < count; i++) towns[i] = (Town){vector(), FAR, -1};
  for (I row = 0; row < side; row++) {
    for (I column = 0; column < side; column++) {
      I here = row * side + column;
      if (column + 1 < side) connect(towns, here, here + 1, 10 + below(90));
      if (row + 1 < side) connect(towns, here, here + side, 10 + below(90));
      if (below(16) == 0) {
        I there = below(count);
        connect(towns, here, there, 200 + below(800));
      }
    }
  }
  return towns;
}
static void explore(Town *towns, I count, I start) {
  for (I i = 0; i < count; i++) { towns[i].distance = FAR; towns[i].via = -1; }
  Heap h = {vector()};
  towns[start].distance = 0;
  push(&h, (Road){start, 0});
  while (h.entries.used > 0) {
    Road best = pop(&h);
    Town *town = &towns[best.to];
    if (best.cost != town->distance) continue;
    for (I i = 0; i < town->roads.used; i++) {
      Road road = town->roads.items[i];
      I cost = best.cost + road.cost;
      Town *next = &towns[road.to];
      if (cost < next->distance) {
        next->distance = cost;
        next->via = best.to;
        push(&h, (Road){road.to, cost});
      }
    }
  }
  free(h.entries.items);
}
static I stops(Town *towns, I goal) {
  I count = 0;
  for (I at = goal; at >= 0; at = towns[at].via) count++;
  return count;
}
int main(int argc, char **argv) {
  I size = 100;
  I total = 0, side = 60 * argc, count = side * side;
  for (I round = 0; round < size; round++) {
    Town *towns = make_map(side);
    for (I trip = 0; trip < 5; trip++) {
      explore(towns, count, below(count));
      I goal = below(count);
      total = (total * 31 + towns[goal].distance + stops(towns, goal)) & 0xffffffff;
    }
    for (I i = 0; i < count; i++) free(towns[i].roads.items);
    free(towns);
  }
  printf("%" PRId64, total);
  return 0;
}
