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
