/* Hands out the cells of the collected heap, and decides when to collect.
 *
 * Objects of about the same size, and alike in whether they may hold references, form a class.
 * Each class has a run of free cells, and allocation moves a pointer through that run. */

/* Sizes up to MAX_EXACT have a class for each multiple of 8. `lower/optimized/allocate.rs` relies on that. */
enum { MAX_EXACT = 128, MAX_CELL = 32768 + 64, SIZES = 48, CLASSES = 2 * SIZES, SIZE_STEP = 32 };

#define MAX_SPAN (256 * KIB)
/* A heap this small stays in the processor's cache. */
#define MIN_BUDGET (256 * KIB)
/* Until this much is live, the heap may grow to several times that. */
#define ROOMY (6 * MIB)

typedef struct {
  char *next, *limit;
} Run;

/* Optimised code allocates from these itself. The class of the `n`th size is `2 * n`, or
 * `2 * n + 1` for objects that may hold references. */
EXPORT Run oat_runs[CLASSES];

static size_t cell_sizes[SIZES];
/* For a number of SIZE_STEPs, the first of `cell_sizes` that has room for them. */
static uint8_t size_numbers[MAX_CELL / SIZE_STEP + 1];
/* For each class, the spans that may have free cells, and the first cell not yet looked at. */
static Span *with_room[CLASSES];
static size_t next_cell[CLASSES];

static int is_collected;
/* How many bytes have been handed out since the last collection, and how many may be. */
static size_t spent, budget = MIN_BUDGET;
/* OAT_GC_STRESS, and the number of allocations so far if that is not 0. */
static uint64_t stress_period, allocations;
static size_t most_live;

static void report_most_live(void) {
  complain_number("Most objects live after a collection: ", (int64_t)most_live);
  complain("\n");
}

static void choose_cell_sizes(void) {
  size_t count = 0;
  for (size_t size = 8; size <= MAX_EXACT; size += 8) cell_sizes[count++] = size;
  for (size_t power = MAX_EXACT; count < SIZES; power *= 2) {
    /* Rows that lie a power of two apart would all compete for the same lines of the cache. */
    size_t extra = power >= 512 ? 64 : 0;
    for (size_t quarters = 5; quarters <= 8; quarters++) {
      cell_sizes[count++] = power / 4 * quarters + extra;
    }
  }
  uint8_t number = 0;
  for (size_t steps = 0; steps < sizeof size_numbers; steps++) {
    while (cell_sizes[number] < steps * SIZE_STEP) number++;
    size_numbers[steps] = number;
  }
}

static void start_collecting(const Words *globals, size_t count) {
  const char *period = getenv("OAT_GC_STRESS");
  if (period && *period) {
    if (period[strspn(period, "0123456789")]) fail(NULL, "OAT_GC_STRESS must be a whole number");
    stress_period = strtoull(period, NULL, 10);
  }
  const char *report = getenv("OAT_GC_REPORT");
  if (report && *report) atexit(report_most_live);
  roots = globals;
  root_count = count;
  note_literals(globals + count);
  choose_cell_sizes();
  reserve_heap();
  is_collected = 1;
}

/* Collects, before `wanted` more bytes are allocated. The next collection comes after enough
 * allocation to pay for this one, but before a large heap has doubled. */
static void make_room(size_t wanted, Need need) {
  memset(oat_runs, 0, sizeof oat_runs);
  memset(with_room, 0, sizeof with_room);
  memset(next_cell, 0, sizeof next_cell);
  Census census = collect(with_room, need, stress_period != 0);
  most_live = larger(most_live, census.live_objects);
  budget = larger(MIN_BUDGET, smaller(24 * census.work, larger(census.live_bytes, ROOMY)));
  spent = 0;
  release_free_blocks(wanted + budget + ROOMY);
}

/* With many classes in use, their runs alone could otherwise use up the budget. */
static size_t unused_in_runs(void) {
  size_t unused = 0;
  for (Run *run = oat_runs; run < oat_runs + CLASSES; run++) {
    unused += (size_t)(run->limit - run->next);
  }
  return unused;
}

static void collect_if_due(size_t wanted) {
  int is_stressed = stress_period != 0 && ++allocations % stress_period == 0;
  int is_spent = spent + wanted > budget && spent + wanted > budget + unused_in_runs();
  if (is_stressed || is_spent) make_room(wanted, ROUTINE);
}

/* Gives NULL if the heap has no room for it. */
static Span *new_span(size_t cell_size, size_t cells, int is_scanned) {
  Span *span = take_blocks(round_up(cell_size * cells, BLOCK) / BLOCK);
  if (!span) return NULL;
  span->cell_size = cell_size;
  span->cells = (uint32_t)cells;
  span->is_scanned = (uint8_t)is_scanned;
  span->reciprocal = 0;
  span->next = NULL;
  return span;
}

static Span *new_span_of_class(size_t class, Need need) {
  size_t size = cell_sizes[class / 2];
  /* The cells of a long span start at many different lines of the cache, which suits a matrix. */
  size_t bytes = need == LAST_RESORT ? size : smaller(64 * size, MAX_SPAN);
  Span *span = new_span(size, round_up(bytes, BLOCK) / size, class % 2);
  if (!span) return NULL;
  span->class = (uint16_t)class;
  span->reciprocal = ((uint64_t)1 << RECIPROCAL_SHIFT) / size + 1;
  return span;
}

/* Moves `with_room` and `next_cell` on to the next free cell of `class`. Gives 0 if there is none. */
static int find_free_cell(size_t class, Need need) {
  Span *span = with_room[class];
  size_t first = span ? find_cell(span, next_cell[class], 0) : 0;
  while (!span || first == span->cells) {
    span = span && span->next ? span->next : new_span_of_class(class, need);
    if (!span) return 0;
    first = find_cell(span, 0, 0);
  }
  with_room[class] = span;
  next_cell[class] = first;
  return 1;
}

/* Gives `class` its next run of free cells. */
NOT_INLINED static void refill(const Place *place, size_t class, Held sources) {
  held = sources;
  size_t size = cell_sizes[class / 2];
  collect_if_due(size);
  if (!find_free_cell(class, ROUTINE) && !find_free_cell(class, LAST_RESORT)) {
    make_room(0, LAST_RESORT);
    if (!find_free_cell(class, LAST_RESORT)) out_of_memory(place);
  }
  held = NOTHING;
  Span *span = with_room[class];
  size_t first = next_cell[class];
  /* Under stress, every allocation must come here to be counted. */
  size_t most = stress_period != 0 ? 1 : larger(BLOCK / size, 1);
  size_t end = smaller(first + most, find_cell(span, first, 1));
  next_cell[class] = end;
  oat_runs[class] = (Run){start_of(span) + first * size, start_of(span) + end * size};
  spent += (end - first) * size;
}

typedef enum {
  /* It holds no references, and its maker will fill it. */
  UNFILLED,
  /* It holds no references, and starts as zeros. */
  ZEROS,
  /* It may hold references, and starts as nulls. */
  REFERENCES
} Contents;

NOT_INLINED static void *allocate_large(const Place *place, size_t size, Contents contents,
                                        Held sources) {
  /* Arrays that all began at the start of a block would compete for the same lines of the cache. */
  static size_t turn;
  size_t shift = turn++ % 8 * 576;
  size = round_up(size + shift, BLOCK);
  if (size / BLOCK > reserved) out_of_memory(place);
  held = sources;
  collect_if_due(size);
  Span *span = new_span(size, 1, contents == REFERENCES);
  if (!span) {
    make_room(0, LAST_RESORT);
    span = new_span(size, 1, contents == REFERENCES);
  }
  if (!span) out_of_memory(place);
  held = NOTHING;
  if (contents != UNFILLED) clear_blocks(span);
  spent += size;
  return start_of(span) + shift;
}

/* `size` is from 1 to MAX_ALLOCATION and a little. */
static INLINED void *allocate(const Place *place, size_t size, Contents contents, Held sources) {
  if (!is_collected) return allocate_forever(place, size);
  if (size > MAX_CELL) return allocate_large(place, size, contents, sources);
  size_t steps = (size + SIZE_STEP - 1) / SIZE_STEP;
  size_t number = size <= MAX_EXACT ? (size - 1) / 8 : size_numbers[steps];
  size_t class = 2 * number + (contents == REFERENCES);
  Run *run = oat_runs + class;
  if (run->next == run->limit) refill(place, class, sources);
  char *cell = run->next;
  run->next += cell_sizes[number];
  return contents == UNFILLED ? cell : memset(cell, 0, cell_sizes[number]);
}

FATAL static void refuse_length(const Place *place, int64_t length) {
  if (length >= 0) out_of_memory(place);
  begin_error(place);
  complain_number("Negative array length ", length);
  end_error("");
}

/* `item_size` is under 1 KiB. It is largest for a grid whose items are whole rows. */
static INLINED Array *new_array(const Place *place, int64_t length, int64_t item_size,
                                Contents contents, Held sources) {
  if ((size_t)length > MAX_ALLOCATION / 8) refuse_length(place, length);
  size_t size = sizeof(Array) + (size_t)(length * item_size);
  /* The items of a long array start on a line of the cache, which suits vector instructions. */
  size_t padding = is_collected && size > 512 ? 64 - sizeof(Array) : 0;
  Array *array = (Array *)((char *)allocate(place, padding + size, contents, sources) + padding);
  array->length = length;
  return array;
}

/* These four serve the IR that is collected. */

EXPORT void oat_refill(int64_t class) {
  if (is_collected) {
    refill(NULL, (size_t)class, NOTHING);
  } else {
    size_t size = (size_t)(class / 2 + 1) * 8 * 64;
    char *cells = allocate_forever(NULL, size);
    oat_runs[class] = (Run){cells, cells + size};
  }
}

EXPORT void *oat_make_object(int64_t size, int64_t contents) {
  return allocate(NULL, (size_t)size, (Contents)contents, NOTHING);
}

EXPORT Array *oat_make_array(const Place *place, int64_t length, int64_t item_size,
                             int64_t contents) {
  return new_array(place, length, item_size, (Contents)contents, NOTHING);
}

/* All of `new t[][rows]{r -> new t[columns]}` in one cell, as `lower/optimized/values/grids.rs` lays it
 * out. A bad length is blamed on the `new` that has it, and a lack of memory on the longer one. */
EXPORT Array *oat_make_grid(const Place *place, int64_t rows, const Place *row_place,
                            int64_t columns, int64_t item_size, int64_t contents) {
  if ((size_t)rows > MAX_ALLOCATION / 8) refuse_length(place, rows);
  if (rows == 0) columns = 0;
  if ((size_t)columns > MAX_ALLOCATION / 8) refuse_length(row_place, columns);
  if (columns > rows) place = row_place;
  size_t stride = sizeof(Array) + (size_t)(columns * item_size), size;
  /* The items of a long row start on a line of the cache, as those of any long array do. */
  size_t step = stride > 512 ? 64 : 8;
  size_t first = round_up(sizeof(Array) + 8 * (size_t)rows, step);
  stride = round_up(stride, step);
  if (__builtin_mul_overflow(stride, (size_t)rows, &size) || size > MAX_ALLOCATION) out_of_memory(place);
  Array *grid = new_array(place, (int64_t)(first + size) / 8 - 1, 8, (Contents)contents, NOTHING);
  grid->length = rows;
  for (int64_t at = 0; at < rows; at++) {
    Array *row = (Array *)((char *)grid + first + (size_t)at * stride);
    row->length = columns;
    grid->items[at] = (int64_t)(intptr_t)row;
  }
  return grid;
}

/* These three serve all other IR, which does not say what an object will hold. */

EXPORT void *oat_malloc(int64_t size) {
  if ((uint64_t)size > MAX_ALLOCATION) out_of_memory(NULL);
  return allocate_forever(NULL, size ? (size_t)size : 1);
}

EXPORT Array *oat_new_array(const Place *place, int64_t length, int64_t item_size) {
  return new_array(place, length, item_size, REFERENCES, NOTHING);
}

EXPORT Array *oat_alloc_array(int64_t length) { return oat_new_array(NULL, length, 8); }
