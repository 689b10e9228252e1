/* Finds the objects that the program can still reach, and frees the rest. `docs/memory.md` argues
 * that this is sound. It rests on these invariants:
 *
 * - Objects never move.
 * - A reference is an aligned word that points anywhere into its object's cell. Any word that does
 *   so is taken for one, so a mistake can only keep garbage.
 * - Each reference that the program will use again is in one of `oat_frames`, in one of `roots`, in
 *   `held`, or in a scanned object or a literal that can be reached from those.
 * - Between collections, a cell is marked just if it was reached by the last one. */

/* The references that one call in progress will use again. So many words follow this header, and
 * `ir/passes/keep_alive.rs` writes the code that fills them. */
typedef struct Frame {
  const struct Frame *earlier;
  size_t count;
} Frame;

EXPORT const Frame *oat_frames;
/* The IR defines this as 1. Older IR has no frames, so every word of its stack may be a reference. */
__attribute__((weak)) int64_t oat_has_frames;
static uintptr_t stack_start;
/* The program's globals that may hold references. */
static const Words *roots;
static size_t root_count;

/* The arguments that a built-in will read after it has allocated its result. */
typedef struct {
  const void *references[2];
} Held;

static const Held NOTHING = {{NULL, NULL}};
static Held held;

/* The marked objects that are yet to be scanned. Recursion would overflow on a long list. */
static Words *pending;
static size_t pending_room;

NOT_INLINED static void grow_pending(void) {
  pending_room = larger(2 * pending_room, 4096);
  pending = realloc(pending, pending_room * sizeof *pending);
  if (!pending) out_of_memory(NULL);
}

/* In a list, each cell is found only after the one before has come from memory. But cells lie in
 * about the order in which they were made, so the later ones are likely to be further that way. */
static inline void fetch_ahead(const uintptr_t *cell, const uintptr_t *next) {
  uintptr_t ahead = (uintptr_t)next + (uintptr_t)(next < cell ? -4096 : 4096);
  for (size_t line = 0; line < 6; line++) __builtin_prefetch((void *)(ahead + 64 * line));
}

/* An object this close to the one just scanned is most likely in the cache already. */
static inline int is_near(const uintptr_t *cell, const uintptr_t *next) {
  return (uintptr_t)next - (uintptr_t)cell + KIB < 2 * KIB;
}

/* Asks for the first few lines of an object. The processor sees for itself that more will follow. */
static inline void fetch(Words object) {
  for (size_t at = 0; at < smaller(object.count, 32); at += 8) __builtin_prefetch(object.start + at);
}

/* Marks all that can be reached from `words`. */
static void mark_from(Words words) {
  /* A long array is scanned in slices, so that its items do not all wait at once. */
  enum { SLICE = 256, QUEUE = 16 };
  /* The compiler keeps locals in registers, but could not do so with the globals. */
  const uintptr_t base = (uintptr_t)heap, size = committed * BLOCK;
  const uintptr_t lowest = literals_start, extent = literals_size;
  Span *const table = spans;
  uint64_t(*const bits)[MARK_WORDS] = marks;
  Words queue[QUEUE];
  size_t waiting = 0, added = 0, taken = 0;
  for (;;) {
    if (waiting + SLICE + 1 > pending_room) grow_pending();
    Words *const stack = pending;
    if (words.count > SLICE) {
      stack[waiting++] = (Words){words.start + SLICE, words.count - SLICE};
      words.count = SLICE;
    }
    const size_t earlier = waiting;
    for (size_t at = 0; at < words.count; at++) {
      uintptr_t offset = words.start[at] - base;
      if (offset >= size) {
        if (__builtin_expect(words.start[at] - lowest < extent, 0)) {
          stack[waiting++] = mark_literal(words.start[at]);
        }
        continue;
      }
      size_t block = offset / BLOCK;
      if (__builtin_expect(table[block].cells == 0, 0)) block -= table[block].distance;
      Span *span = table + block;
      size_t cell = (offset - block * BLOCK) * span->reciprocal >> RECIPROCAL_SHIFT;
      uint64_t bit = (uint64_t)1 << cell % 64;
      if (cell >= span->cells || bits[block][cell / 64] & bit) continue;
      bits[block][cell / 64] |= bit;
      span->marked++;
      if (!span->is_scanned) continue;
      const uintptr_t *object = (uintptr_t *)(base + block * BLOCK + cell * span->cell_size);
      stack[waiting++] = (Words){object, span->cell_size / 8};
    }
    if (waiting == earlier + 1) fetch_ahead(words.start, stack[earlier].start);
    /* An object that is far away waits its turn in the queue, while it comes from memory. */
    while (waiting > 0 && added - taken < QUEUE && !is_near(words.start, stack[waiting - 1].start)) {
      queue[added++ % QUEUE] = stack[--waiting];
      fetch(stack[waiting]);
    }
    if (waiting > 0 && added - taken < QUEUE) {
      words = stack[--waiting];
    } else if (added > taken) {
      words = queue[taken++ % QUEUE];
    } else {
      return;
    }
  }
}

/* Gives the size of the stack. Its own frame is below all of its callers'. */
NOT_INLINED static size_t mark_from_stack(void) {
  const uintptr_t *end = __builtin_frame_address(0);
  size_t size = stack_start - (uintptr_t)end;
  mark_from((Words){end, size / 8});
  return size;
}

/* Gives the size of all the roots. */
NOT_INLINED static size_t mark_from_roots(void) {
  /* For older IR, this saves on the stack every register that a caller may still be using. */
  __builtin_unwind_init();
  size_t size = oat_has_frames ? 0 : mark_from_stack();
  for (const Frame *frame = oat_frames; frame; frame = frame->earlier) {
    mark_from((Words){(const uintptr_t *)(frame + 1), frame->count});
    size += sizeof *frame + frame->count * 8;
  }
  mark_from((Words){(const uintptr_t *)held.references, 2});
  for (size_t at = 0; at < root_count; at++) {
    mark_from(roots[at]);
    size += roots[at].count * 8;
  }
  /* Without this, the registers could be restored before the last call. */
  __asm__ volatile("" ::: "memory");
  return size + literal_bytes;
}

static void clear_marks(void) {
  unmark_literals();
  for (Span *span = spans; span < spans + committed; span += larger(span->blocks, 1)) {
    if (span->marked > 0) memset(marks[span - spans], 0, sizeof *marks);
    span->marked = 0;
  }
}

/* The first cell from `cell` on whose mark is `wanted`, or else the number of cells. */
static inline size_t find_cell(const Span *span, size_t cell, int wanted) {
  if (span->marked == 0) return wanted ? span->cells : cell;
  const uint64_t *bits = marks[span - spans];
  for (; cell < span->cells; cell = cell / 64 * 64 + 64) {
    uint64_t found = (wanted ? bits[cell / 64] : ~bits[cell / 64]) >> cell % 64;
    if (found) return smaller(cell + (size_t)__builtin_ctzll(found), span->cells);
  }
  return span->cells;
}

/* Overwrites the free cells, so that a program that still uses one goes wrong at once. */
static void poison_free_cells(const Span *span) {
  size_t first = find_cell(span, 0, 0);
  while (first < span->cells) {
    size_t end = find_cell(span, first, 1);
    memset(start_of(span) + first * span->cell_size, 0x5A, (end - first) * span->cell_size);
    first = find_cell(span, end, 0);
  }
}

typedef struct {
  size_t live_objects, live_bytes;
  /* What the collection cost, as so many bytes scanned. */
  size_t work;
} Census;

/* A collection is the last resort when the heap can grow no further. */
typedef enum { ROUTINE, LAST_RESORT } Need;

/* Frees each span that has nothing marked, and adds to `with_room` each that has room. The
 * allocator finds its free cells later, when it needs them. */
static Census sweep(Span **with_room, Need need, int poisons) {
  /* Even a free block takes a little time to pass over. */
  Census census = {0, 0, committed * 8};
  /* It goes backwards, so that each list starts with its lowest span. */
  for (size_t block = committed; block-- > 0;) {
    block -= spans[block].distance;
    Span *span = spans + block;
    if (span->blocks == 0) continue;
    if (poisons) poison_free_cells(span);
    if (span->marked == 0) {
      free_blocks(span);
      continue;
    }
    size_t live_bytes = span->marked * span->cell_size;
    census.live_objects += span->marked;
    census.live_bytes += live_bytes;
    census.work += (span->is_scanned ? live_bytes : span->marked * 16) + span->blocks * 64;
    /* To fill the last few holes would take long, and scatter objects that belong together. */
    if (span->marked < span->cells - (need == ROUTINE ? span->cells / 4 : 0)) {
      span->next = with_room[span->class];
      with_room[span->class] = span;
    }
  }
  memset(search_from, 0, sizeof search_from);
  return census;
}

static Census collect(Span **with_room, Need need, int poisons) {
  clear_marks();
  size_t root_bytes = mark_from_roots();
  Census census = sweep(with_room, need, poisons);
  census.live_bytes += root_bytes;
  census.work += root_bytes;
  return census;
}
