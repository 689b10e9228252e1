/* The functions that the courses' tests of a back end take from `cinterop.c`. Only a `.ll` file calls
 * them, and that is always linked as C is. */

#ifdef OAT_WITH_C
EXPORT void ll_puts(const char *text) {
  output(text, measure(text));
  output("\n", 1);
}

EXPORT char *ll_strcat(const char *left, const char *right) { return string_cat(left, right); }

EXPORT char *ll_ltoa(int64_t value) { return string_of_int(value); }

EXPORT void *ll_malloc(int64_t count, int64_t size) { return calloc((size_t)count, (size_t)size); }

EXPORT int64_t ll_callback(int64_t (*function)(int64_t, int64_t)) {
  return CALL_OUT("the function that `ll_callback` calls", function, 19, 19);
}
#endif
