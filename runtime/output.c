/* Buffers standard output, and writes numbers in decimal. */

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

/* A second file that gets what is said of a runtime error, or -1. */
static int witness = -1;

static void complain(const char *text) {
  write_all(STDERR_FILENO, text, strlen(text));
  if (witness >= 0) write_all(witness, text, strlen(text));
}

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

/* Most strings are short, and a call of `memcpy` would take longer than copying them. Two pieces
 * of a fixed size, which may overlap, cover any length up to twice that size. */
static INLINED void copy(char *to, const char *from, size_t count) {
  if (count > 16) {
    memcpy(to, from, count);
  } else if (count >= 8) {
    memcpy(to, from, 8);
    memcpy(to + count - 8, from + count - 8, 8);
  } else if (count >= 4) {
    memcpy(to, from, 4);
    memcpy(to + count - 4, from + count - 4, 4);
  } else if (count > 0) {
    to[0] = from[0];
    to[count / 2] = from[count / 2];
    to[count - 1] = from[count - 1];
  }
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
  copy(buffer + buffered, bytes, count);
  buffered += count;
#endif
  if (output_is_terminal) flush_or_end();
}

enum { MAX_DIGITS = 20 };

static inline uint64_t magnitude(int64_t value) {
  return value < 0 ? -(uint64_t)value : (uint64_t)value;
}

static inline size_t decimal_length(int64_t value) {
  size_t length = value < 0 ? 2 : 1;
  /* The last power that is tried, 10^19, still fits. */
  for (uint64_t power = 10; power <= magnitude(value); power *= 10) length++;
  return length;
}

/* Writes `value` in decimal so that it ends just before `end`, and gives its start. */
static inline char *decimal(int64_t value, char *end) {
  static const char pairs[] = "00010203040506070809101112131415161718192021222324"
                              "25262728293031323334353637383940414243444546474849"
                              "50515253545556575859606162636465666768697071727374"
                              "75767778798081828384858687888990919293949596979899";
  uint64_t rest = magnitude(value);
  for (; rest >= 100; rest /= 100) memcpy(end -= 2, pairs + 2 * (rest % 100), 2);
  if (rest >= 10) {
    memcpy(end -= 2, pairs + 2 * rest, 2);
  } else {
    *--end = (char)('0' + rest);
  }
  if (value < 0) *--end = '-';
  return end;
}
