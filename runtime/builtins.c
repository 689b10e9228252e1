/* Oat's built-in functions. A string ends with a zero, as in C. One that is made here also has its
 * length in the word before it, so that it need not be measured. */

/* Literals, arguments and the strings of linked C have no such word, but are not in the heap. */
static inline size_t measure(const char *text) {
  if (is_in_heap(text)) return ((const size_t *)text)[-1];
  /* A literal is often a separator, which is not worth a call. */
  for (size_t length = 0; length < 4; length++) {
    if (text[length] == 0) return length;
  }
  return strlen(text);
}

/* Its maker must fill in the bytes. */
static INLINED char *new_string(size_t length, Held sources) {
  size_t *header = allocate(NULL, sizeof *header + length + 1, UNFILLED, sources);
  *header = length;
  char *text = (char *)(header + 1);
  text[length] = 0;
  return text;
}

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
  return decimal(value, new_string(length, NOTHING) + length);
}

EXPORT char *string_cat(const char *left, const char *right) {
  size_t left_length = measure(left), right_length = measure(right);
  char *both = new_string(left_length + right_length, (Held){{left, right}});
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
  char *text = new_string(length, (Held){{array, NULL}});
  char has_zero = 0;
  for (size_t at = 0; at < length; at++) {
    text[at] = (char)array->items[at];
    has_zero |= text[at] == 0;
  }
  if (has_zero) fail(place, "Zero byte in string");
  return text;
}

EXPORT char *string_of_array(const Array *array) { return oat_string_of_array(NULL, array); }
