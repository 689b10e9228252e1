/* Keeps track of the *literals*: the structs and arrays in the first values of globals. They are
 * outside the heap, and are never freed. But one that the program has dropped must not be scanned,
 * or the first link of a queue would keep all the later ones. */

typedef struct {
  Words words;
  int is_marked;
} Literal;

/* The IR defines this. In its table, so many literals follow the roots. */
__attribute__((weak)) size_t oat_literal_count;
/* They are in the order of their addresses. */
static Literal *literals;
static size_t literal_bytes;
/* None starts outside this range. */
static uintptr_t literals_start, literals_size;

static uintptr_t address_of(const Literal *literal) { return (uintptr_t)literal->words.start; }

static int compare_literals(const void *one, const void *other) {
  return (address_of(one) > address_of(other)) - (address_of(one) < address_of(other));
}

static void note_literals(const Words *table) {
  size_t count = oat_literal_count;
  if (count == 0) return;
  literals = calloc(count, sizeof *literals);
  if (!literals) out_of_memory(NULL);
  for (size_t at = 0; at < count; at++) {
    literals[at].words = table[at];
    literal_bytes += table[at].count * 8;
  }
  qsort(literals, count, sizeof *literals, compare_literals);
  literals_start = address_of(literals);
  literals_size = address_of(literals + count - 1) - literals_start + 1;
}

/* Gives the words of the literal at `address`, or none if it is already marked or is no literal. */
NOT_INLINED static Words mark_literal(uintptr_t address) {
  Literal key = {{(const uintptr_t *)address, 0}, 0};
  Literal *found = bsearch(&key, literals, oat_literal_count, sizeof key, compare_literals);
  if (!found || found->is_marked) return key.words;
  found->is_marked = 1;
  return found->words;
}

static void unmark_literals(void) {
  for (size_t at = 0; at < oat_literal_count; at++) literals[at].is_marked = 0;
}
