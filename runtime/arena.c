/* The memory of a program whose references the collector cannot see. Nothing is freed here, so
 * allocation moves a pointer through fresh, zeroed pages. */

#define MAX_CHUNK (64 * MIB)

/* A small program stays within this, on small pages, and makes no system call for memory. */
static int64_t first_chunk[MIB / sizeof(int64_t)];
static char *arena_next = (char *)first_chunk;
static char *arena_limit = (char *)first_chunk + sizeof first_chunk;

NOT_INLINED static void grow_arena(const Place *place, size_t needed) {
  static size_t spare = HUGE_PAGE;
  if (spare < MAX_CHUNK) spare *= 2;
  size_t size = (needed + spare) / HUGE_PAGE * HUGE_PAGE;
  char *chunk = map(size + HUGE_PAGE);
  if (chunk) {
    chunk = next_huge_page(chunk);
    prefer_huge_pages(chunk, size);
  } else {
    size = needed + 64 * KIB;
    chunk = map(size);
  }
  if (!chunk) out_of_memory(place);
  arena_next = chunk;
  arena_limit = chunk + size;
}

/* `size` is from 1 to MAX_ALLOCATION and a little. */
static inline void *allocate_forever(const Place *place, size_t size) {
  size = round_up(size, 8);
  if (size > (size_t)(arena_limit - arena_next)) grow_arena(place, size);
  arena_next += size;
  return arena_next - size;
}
