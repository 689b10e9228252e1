/* Reports runtime errors, each of which ends the program. */

static void complain_number(const char *before, int64_t value) {
  char digits[MAX_DIGITS + 1] = {0};
  complain(before);
  complain(decimal(value, digits + MAX_DIGITS));
}

/* A debugger stops even at a signal that is ignored, and can then show the calls in progress. */
FATAL static void stop(void) {
  signal(SIGTRAP, SIG_IGN);
  raise(SIGTRAP);
  _exit(1);
}

static void begin_error(const Place *place) {
  flush();
  /* `oatc run` asks to be told of an error, so that it can list the calls that led to it. */
  const char *descriptor = getenv("OAT_FAULT_FD");
  if (descriptor && atoi(descriptor) > STDERR_FILENO) witness = atoi(descriptor);
  if (!place) return;
  complain(place->file);
  complain_number(":", place->line);
  complain_number(":", place->column);
  complain(": ");
}

FATAL static void end_error(const char *last_words) {
  complain(last_words);
  complain("\n");
  stop();
}

FATAL static void fail(const Place *place, const char *message) {
  begin_error(place);
  end_error(message);
}

static void complain_of_index(int64_t index, int64_t length) {
  complain_number("Out of bounds index ", index);
  complain_number(" for array length ", length);
}

static const char NULL_ARRAY[] = "Attempted to index null array";
static const char NULL_POINTER[] = "Attempted to dereference null pointer";

EXPORT FATAL void oat_index_fault(const Place *place, int64_t index, int64_t length) {
  begin_error(place);
  complain_of_index(index, length);
  end_error("");
}

EXPORT FATAL void oat_null_array_fault(const Place *place) { fail(place, NULL_ARRAY); }

EXPORT FATAL void oat_null_argument_fault(const Place *place) { fail(place, NULL_POINTER); }

/* LLVMlite's checks end as the course's do, whose tests compare the two outputs merged: the bare
 * message first, then what is still buffered. */
FATAL static void end_lite_error(const char *last_words) {
  complain(last_words);
  flush();
  stop();
}

EXPORT void oat_assert_array_length(const Array *array, int64_t index) {
  if (!array) end_lite_error(NULL_ARRAY);
  if ((uint64_t)index < (uint64_t)array->length) return;
  complain_of_index(index, array->length);
  end_lite_error("");
}

EXPORT void oat_assert_not_null(const void *pointer) {
  if (!pointer) end_lite_error(NULL_POINTER);
}
