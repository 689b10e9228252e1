/* The Oat runtime. It is C99 with POSIX, for 64-bit Linux and macOS, and serves native IR and
 * LLVMlite alike. Its parts are compiled as one file, and each uses only those before it.
 *
 * Define OAT_WITH_C when other C code is linked in. Output then goes through stdio, so that it
 * keeps its order with that code's, that code may replace any function here, and nothing is
 * collected. Define OAT_CHECKS_CONVENTION for a back end's assembly; see `convention.c`. */

#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE

#ifdef __x86_64__
#include <cpuid.h>
#endif
#ifdef __APPLE__
#include <dlfcn.h>
#else
#include <elf.h>
#endif
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* A student's compiler keeps an Oat function's name, so one called `write` would take the place of C's.
 * glibc has a second name for each plain word that is used here. */
#ifdef __GLIBC__
ssize_t __write(int, const void *, size_t);
int __open(const char *, int, ...), __close(int), __poll(struct pollfd *, nfds_t, int);
#define write __write
#define open __open
#define close __close
#define poll __poll
#define raise gsignal
#define signal ssignal
#endif

#ifdef OAT_WITH_C
#define EXPORT __attribute__((weak))
#else
#define EXPORT
#endif
#define FATAL __attribute__((noreturn, cold))
#define INLINED inline __attribute__((always_inline))
#define NOT_INLINED __attribute__((noinline))

typedef struct {
  int64_t length;
  int64_t items[];
} Array;

/* Where in the source a fault is. */
typedef struct {
  const char *file;
  int32_t line, column;
} Place;

/* Words that may hold references. */
typedef struct {
  const uintptr_t *start;
  size_t count;
} Words;

#include "output.c"
#include "errors.c"
#include "pages.c"
#include "arena.c"
#include "spans.c"
#include "literals.c"
#include "collector.c"
#include "allocator.c"
#include "builtins.c"
#include "names.c"
#include "convention.c"
#include "interop.c"
#include "stack.c"
#include "start.c"
