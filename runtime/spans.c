/* Lays out the collected heap.
 *
 * The heap is one range of addresses, cut into blocks. A span is a row of blocks, cut into cells of
 * one size, and each cell holds one object. A large object has a span to itself. Objects have no
 * headers: the table `spans` leads from any address to its cell. */

#define BLOCK (16 * KIB)
enum { MARK_WORDS = BLOCK / 8 / 64, RECIPROCAL_SHIFT = 40 };

/* Each block has one of these. In the later blocks of a span, only the first two fields count. */
typedef struct Span {
  /* How many blocks back the span starts. */
  uint32_t distance;
  /* Whether the block may hold anything but zeros. */
  uint8_t is_dirty;
  /* Whether its objects may hold references. */
  uint8_t is_scanned;
  /* Its position in `oat_runs`, unless it holds a large object. */
  uint16_t class;
  /* Both are 0 in a free block. */
  uint32_t blocks, cells;
  /* How many cells the last collection marked. */
  uint32_t marked;
  size_t cell_size;
  /* Multiplying by this and shifting divides by `cell_size`. It is 0 for a large object. */
  uint64_t reciprocal;
  /* The next span of its class that has free cells. */
  struct Span *next;
} Span;

static char *heap;
static Span *spans;
/* A bit for each cell of the span that starts at each block. */
static uint64_t (*marks)[MARK_WORDS];
/* The heap has addresses for `reserved` blocks. The first `committed` of them can be used. */
static size_t reserved, committed;
/* Where the search for free blocks goes on, for each power of two of blocks. */
static size_t search_from[64];

static inline char *start_of(const Span *span) { return heap + (size_t)(span - spans) * BLOCK; }

static inline int is_in_heap(const void *address) {
  return (uintptr_t)address - (uintptr_t)heap < committed * BLOCK;
}

/* Gives 0 if the system has not that many addresses to spare, as under `ulimit -v`. */
static int reserve_blocks(size_t count) {
  size_t size = count * BLOCK + HUGE_PAGE;
  size_t table_size = count * (sizeof *spans + sizeof *marks);
  /* The stack and the marking need addresses too. */
  size_t spare = round_up(smaller(size / 2, 256 * MIB), BLOCK);
  char *range = map_at(NULL, size + spare, PROT_NONE, 0);
  char *tables = range ? map_at(NULL, table_size, USABLE, MAP_NORESERVE) : NULL;
  if (!tables) {
    if (range) munmap(range, size + spare);
    return 0;
  }
  munmap(range + size, spare);
  heap = next_huge_page(range);
  spans = (Span *)tables;
  marks = (void *)(spans + count);
  reserved = count;
  return 1;
}

/* Reserves addresses for twice the machine's memory, or for as much as is allowed. */
static void reserve_heap(void) {
  long pages = sysconf(_SC_PHYS_PAGES);
  size_t memory = pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) : 4096 * MIB;
  size_t count = smaller(2 * memory / BLOCK, INT32_MAX);
  while (!reserve_blocks(count)) {
    if (count < HUGE_PAGE / BLOCK) out_of_memory(NULL);
    count -= count / 16;
  }
}

/* Makes the first `count` blocks usable, if the system agrees. */
static int commit_blocks(size_t count) {
  if (count > reserved) return 0;
  count = smaller(round_up(count, HUGE_PAGE / BLOCK), reserved);
  char *pages = heap + committed * BLOCK;
  size_t size = (count - committed) * BLOCK;
  if (mprotect(pages, size, USABLE) != 0) return 0;
  /* A small program should not pay for a huge page. */
  if (committed > 0 || size > HUGE_PAGE) prefer_huge_pages(pages, size);
  committed = count;
  return 1;
}

/* Takes the next `count` free blocks in a row for a new span. Gives NULL if memory has run out. */
static Span *take_blocks(size_t count) {
  size_t *from = &search_from[63 - __builtin_clzll(count)];
  size_t first = *from, end = first;
  while (end < first + count && end < committed) {
    const Span *span = spans + end - spans[end].distance;
    if (span->blocks == 0) {
      end++;
    } else {
      first = end = (size_t)(span - spans) + span->blocks;
    }
  }
  if (first + count > committed && !commit_blocks(first + count)) return NULL;
  *from = first + count;
  Span *span = spans + first;
  for (size_t at = 0; at < count; at++) span[at].distance = (uint32_t)at;
  span->blocks = (uint32_t)count;
  span->marked = 0;
  return span;
}

/* Writes zeros only where it must, so that a huge new array takes no memory until it is used. */
static void clear_blocks(const Span *span) {
  for (size_t first = 0, end; first < span->blocks; first = end + 1) {
    for (end = first; end < span->blocks && span[end].is_dirty;) end++;
    if (end > first) memset(start_of(span + first), 0, (end - first) * BLOCK);
  }
}

static void free_blocks(Span *span) {
  size_t count = span->blocks;
  for (size_t at = 0; at < count; at++) span[at] = (Span){.is_dirty = 1};
}

/* Gives the memory of free blocks back to the system, apart from the first `kept` bytes of them.
 * It gives only whole huge pages, which the system would otherwise have to split. */
static void release_free_blocks(size_t kept) {
  enum { STEP = HUGE_PAGE / BLOCK };
  size_t free_bytes = 0;
  for (size_t first = 0; first + STEP <= committed; first += STEP) {
    Span *blocks = spans + first;
    size_t free_count = 0, dirty_count = 0;
    for (size_t at = 0; at < STEP; at++) {
      free_count += blocks[at].blocks == 0 && blocks[at].distance == 0;
      dirty_count += blocks[at].is_dirty;
    }
    if (free_bytes >= kept && free_count == STEP && dirty_count > 0) {
      if (!renew_pages(start_of(blocks), HUGE_PAGE)) out_of_memory(NULL);
      prefer_huge_pages(start_of(blocks), HUGE_PAGE);
      memset(blocks, 0, STEP * sizeof *blocks);
    }
    free_bytes += free_count * BLOCK;
  }
}
