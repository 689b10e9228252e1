/* Oat's built-in functions. A string ends with a zero, as in C. One that is made here also has its
 * length in the word before it, so that it need not be measured. */

/* The IR defines this as 1 if its literals have that word too, and no C is linked in. */
__attribute__((weak)) int64_t oat_has_lengths;

/* Otherwise literals, arguments and the strings of C have no such word, but are not in the heap. */
static inline size_t measure(const char *text) {
  if (oat_has_lengths || is_in_heap(text)) return ((const size_t *)text)[-1];
  /* A literal is often a separator, which is not worth a call. */
  for (size_t length = 0; length < 4; length++) {
    if (text[length] == 0) return length;
  }
  return strlen(text);
}

static INLINED char *string_at(size_t *header, size_t length) {
  *header = length;
  char *text = (char *)(header + 1);
  text[length] = 0;
  return text;
}

/* Its maker must fill in the bytes. */
static INLINED char *new_string(const Place *place, size_t length, Held sources) {
  return string_at(allocate(place, sizeof length + length + 1, UNFILLED, sources), length);
}

/* A copy of one of the program's arguments, with a length. It is never freed. */
static char *lasting_string(const char *text) {
  size_t length = strlen(text);
  return memcpy(string_at(allocate_forever(NULL, sizeof length + length + 1), length), text, length);
}

/* Optimised code fills this itself, for `string_of_array(new int[length]{...})`. */
EXPORT char *oat_make_string(const Place *place, int64_t length) {
  if ((size_t)length > MAX_ALLOCATION / 8) refuse_length(place, length);
  return new_string(place, (size_t)length, NOTHING);
}

EXPORT FATAL void oat_zero_byte_fault(const Place *place) { fail(place, "Zero byte in string"); }

EXPORT void print_string(const char *text) { output(text, measure(text)); }

EXPORT void print_int(int64_t value) {
  char digits[MAX_DIGITS];
  char *start = decimal(value, digits + MAX_DIGITS);
  output(start, (size_t)(digits + MAX_DIGITS - start));
}

/* A student's IR passes an `i1`, which leaves the other bits of the register undefined. */
EXPORT void print_bool(int64_t value) { output(value & 1 ? "true" : "false", value & 1 ? 4 : 5); }

EXPORT char *string_of_int(int64_t value) {
  size_t length = decimal_length(value);
  return decimal(value, new_string(NULL, length, NOTHING) + length);
}

EXPORT char *string_cat(const char *left, const char *right) {
  size_t left_length = measure(left), right_length = measure(right);
  char *both = new_string(NULL, left_length + right_length, (Held){{left, right}});
  copy(both, left, left_length);
  copy(both + left_length, right, right_length);
  return both;
}

EXPORT int64_t length_of_string(const char *text) { return (int64_t)measure(text); }

EXPORT Array *array_of_string(const char *restrict text) {
  int64_t length = (int64_t)measure(text);
  Array *array = new_array(NULL, length, 8, UNFILLED, (Held){{text, NULL}});
  for (int64_t at = 0; at < length; at++) array->items[at] = (signed char)text[at];
  return array;
}

EXPORT char *oat_string_of_array(const Place *place, const Array *restrict array) {
  size_t length = (size_t)array->length;
  char *text = new_string(NULL, length, (Held){{array, NULL}});
  char has_zero = 0;
  for (size_t at = 0; at < length; at++) {
    text[at] = (char)array->items[at];
    has_zero |= text[at] == 0;
  }
  if (has_zero) oat_zero_byte_fault(place);
  return text;
}

EXPORT char *string_of_array(const Array *array) { return oat_string_of_array(NULL, array); }
