/* The Oat runtime: output, runtime errors, the heap, the built-ins and `main`, in that order.
 * It is C99 with POSIX, for 64-bit Linux and macOS, and serves native IR and LLVMlite alike.
 *
 * Define OAT_WITH_C when other C code is linked in. Output then goes through stdio, so that it
 * keeps its order with that code's, and that code may replace any function here. */

#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef OAT_WITH_C
#define EXPORT __attribute__((weak))
#else
#define EXPORT
#endif
#define FATAL __attribute__((noreturn, cold))

typedef struct {
  int64_t length;
  int64_t items[];
} Array;

/* Where in the source a fault is. */
typedef struct {
  const char *file;
  int32_t line, column;
} Place;

/* Output */

static int output_is_terminal;

/* Gives 0 if not all could be written. Safe in a signal handler. */
static int write_all(int file, const char *bytes, size_t count) {
  while (count > 0) {
    ssize_t written = write(file, bytes, count);
    if (written >= 0) {
      bytes += written;
      count -= (size_t)written;
    } else if (errno == EAGAIN) {
      struct pollfd until_ready = {file, POLLOUT, 0};
      poll(&until_ready, 1, -1);
    } else if (errno != EINTR) {
      return 0;
    }
  }
  return 1;
}

static void complain(const char *text) { write_all(STDERR_FILENO, text, strlen(text)); }

#ifdef OAT_WITH_C
static int flush(void) { return fflush(stdout) == 0; }
#else
static char buffer[1 << 16];
static size_t buffered;

static int flush(void) {
  int is_written = write_all(STDOUT_FILENO, buffer, buffered);
  buffered = 0;
  return is_written;
}
#endif

static void flush_or_end(void) {
  if (flush()) return;
  complain("Cannot write to standard output\n");
  _exit(1);
}

static inline void output(const char *bytes, size_t count) {
#ifdef OAT_WITH_C
  fwrite(bytes, 1, count, stdout);
#else
  while (count > sizeof buffer - buffered) {
    size_t room = sizeof buffer - buffered;
    memcpy(buffer + buffered, bytes, room);
    buffered += room;
    flush_or_end();
    bytes += room;
    count -= room;
  }
  memcpy(buffer + buffered, bytes, count);
  buffered += count;
#endif
  if (output_is_terminal) flush_or_end();
}

enum { MAX_DIGITS = 20 };

/* Writes `value` in decimal so that it ends just before `end`, and gives its start. */
static inline char *decimal(int64_t value, char *end) {
  static const char pairs[] = "00010203040506070809101112131415161718192021222324"
                              "25262728293031323334353637383940414243444546474849"
                              "50515253545556575859606162636465666768697071727374"
                              "75767778798081828384858687888990919293949596979899";
  uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
  for (; rest >= 100; rest /= 100) memcpy(end -= 2, pairs + 2 * (rest % 100), 2);
  if (rest >= 10) {
    memcpy(end -= 2, pairs + 2 * rest, 2);
  } else {
    *--end = (char)('0' + rest);
  }
  if (value < 0) *--end = '-';
  return end;
}

/* Runtime errors */

static void complain_number(const char *before, int64_t value) {
  char digits[MAX_DIGITS + 1] = {0};
  complain(before);
  complain(decimal(value, digits + MAX_DIGITS));
}

static void begin_error(const Place *place) {
  flush();
  if (!place) return;
  complain(place->file);
  complain_number(":", place->line);
  complain_number(":", place->column);
  complain(": ");
}

FATAL static void end_error(const char *last_words) {
  complain(last_words);
  complain("\n");
  _exit(1);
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
  _exit(1);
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

/* The heap. Nothing is freed, so allocation moves a pointer through fresh, zeroed pages. */

#define HUGE_PAGE ((size_t)2 << 20)
#define MAX_CHUNK ((size_t)64 << 20)
/* Past this size an array is likely to be sparse, and huge pages would fill it in. */
#define MAX_DENSE ((size_t)1 << 30)
#define MAX_ALLOCATION ((size_t)1 << 56)

/* A small program stays within this, on small pages, and makes no system call for memory. */
static int64_t first_chunk[(1 << 20) / sizeof(int64_t)];
static char *heap_next = (char *)first_chunk;
static char *heap_limit = (char *)first_chunk + sizeof first_chunk;

static char *map(size_t size) {
  void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  return pages == MAP_FAILED ? NULL : pages;
}

/* One fault on a huge page does the work of 512 on small ones. */
static char *map_huge(size_t size) {
  char *pages = map(size + HUGE_PAGE);
  if (!pages) return NULL;
  pages += -(uintptr_t)pages % HUGE_PAGE;
#ifdef MADV_HUGEPAGE
  if (size <= MAX_DENSE) madvise(pages, size, MADV_HUGEPAGE);
#endif
  return pages;
}

__attribute__((noinline)) static void grow_heap(const Place *place, size_t needed) {
  static size_t spare = HUGE_PAGE;
  if (spare < MAX_CHUNK) spare *= 2;
  size_t size = (needed + spare) / HUGE_PAGE * HUGE_PAGE;
  char *chunk = map_huge(size);
  if (!chunk) chunk = map(size = needed + (1 << 16));
  if (!chunk) fail(place, "Out of memory");
  heap_next = chunk;
  heap_limit = chunk + size;
}

/* `size` is from 1 to MAX_ALLOCATION and a little. */
static inline void *allocate(const Place *place, size_t size) {
  size = (size + 7) & ~(size_t)7;
  if (size > (size_t)(heap_limit - heap_next)) grow_heap(place, size);
  heap_next += size;
  return heap_next - size;
}

EXPORT void *oat_malloc(int64_t size) {
  if ((uint64_t)size > MAX_ALLOCATION) fail(NULL, "Out of memory");
  return allocate(NULL, size ? (size_t)size : 1);
}

/* `item_size` is 1 or 8. */
EXPORT Array *oat_new_array(const Place *place, int64_t length, int64_t item_size) {
  if (length < 0) {
    begin_error(place);
    complain_number("Negative array length ", length);
    end_error("");
  }
  if ((size_t)length > MAX_ALLOCATION / 8) fail(place, "Out of memory");
  Array *array = allocate(place, sizeof(Array) + (size_t)(length * item_size));
  array->length = length;
  return array;
}

EXPORT Array *oat_alloc_array(int64_t length) { return oat_new_array(NULL, length, 8); }

/* The built-ins */

EXPORT void print_string(const char *text) { output(text, strlen(text)); }

EXPORT void print_int(int64_t value) {
  char digits[MAX_DIGITS];
  char *start = decimal(value, digits + MAX_DIGITS);
  output(start, (size_t)(digits + MAX_DIGITS - start));
}

/* A student's IR passes an `i1`, which leaves the other bits of the register undefined. */
EXPORT void print_bool(int64_t value) { output(value & 1 ? "true" : "false", value & 1 ? 4 : 5); }

EXPORT char *string_of_int(int64_t value) {
  char digits[MAX_DIGITS];
  char *start = decimal(value, digits + MAX_DIGITS);
  size_t length = (size_t)(digits + MAX_DIGITS - start);
  return memcpy(allocate(NULL, length + 1), start, length);
}

EXPORT char *string_cat(const char *left, const char *right) {
  size_t left_length = strlen(left), right_length = strlen(right);
  char *both = allocate(NULL, left_length + right_length + 1);
  memcpy(both, left, left_length);
  memcpy(both + left_length, right, right_length);
  return both;
}

EXPORT int64_t length_of_string(const char *text) { return (int64_t)strlen(text); }

EXPORT Array *array_of_string(const char *text) {
  int64_t length = (int64_t)strlen(text);
  Array *array = oat_new_array(NULL, length, 8);
  for (int64_t at = 0; at < length; at++) array->items[at] = (signed char)text[at];
  return array;
}

EXPORT char *oat_string_of_array(const Place *place, const Array *array) {
  char *text = allocate(NULL, (size_t)array->length + 1);
  for (int64_t at = 0; at < array->length; at++) {
    text[at] = (char)array->items[at];
    if (!text[at]) fail(place, "Zero byte in string");
  }
  return text;
}

EXPORT char *string_of_array(const Array *array) { return oat_string_of_array(NULL, array); }

/* The stack, and starting */

/* Linux keeps at least 128 MiB free below the stack. On macOS the linker sets the size. */
#define STACK_SIZE ((rlim_t)100 << 20)
/* How far past the stack's end one frame can reach. */
#define MAX_FRAME ((uintptr_t)64 << 20)

static uintptr_t stack_start;

static void on_bad_address(int number, siginfo_t *fault, void *context) {
  (void)context;
  if (stack_start - (uintptr_t)fault->si_addr < STACK_SIZE + MAX_FRAME) fail(NULL, "Stack overflow");
  /* Oat cannot make any other; it comes from foreign code, or from a student's compiler. */
  flush();
  signal(number, SIG_DFL);
  raise(number);
}

static void guard_stack(void) {
  static char handler_stack[1 << 17];
  stack_start = (uintptr_t)__builtin_frame_address(0);

  struct rlimit limit;
  if (getrlimit(RLIMIT_STACK, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max < STACK_SIZE ? limit.rlim_max : STACK_SIZE;
    setrlimit(RLIMIT_STACK, &limit);
  }
  stack_t alternate = {.ss_sp = handler_stack, .ss_size = sizeof handler_stack};
  struct sigaction action = {.sa_flags = SA_SIGINFO | SA_ONSTACK};
  action.sa_sigaction = on_bad_address;
  sigaltstack(&alternate, NULL);
  sigaction(SIGSEGV, &action, NULL);
  sigaction(SIGBUS, &action, NULL);
}

#ifdef OAT_WITH_C
/* Stands in for `program` when the C code has a `main` of its own. */
EXPORT int64_t program(int64_t argc, Array *argv) {
  (void)argc, (void)argv;
  fail(NULL, "No function `program` to start at");
}
#else
int64_t program(int64_t argc, Array *argv);
#endif

EXPORT int main(int argc, char **argv) {
  output_is_terminal = isatty(STDOUT_FILENO);
  guard_stack();
  /* A failed check in the LLVMlite of v1 ends the program by calling `exit`. */
  atexit(flush_or_end);
  Array *arguments = oat_new_array(NULL, argc, 8);
  memcpy(arguments->items, argv, (size_t)argc * sizeof *argv);
  int status = (int)(program(argc, arguments) & 255);
  flush_or_end();
  return status;
}
