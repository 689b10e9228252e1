/* Gets memory from the system, and gives it back. */

#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)
#define HUGE_PAGE (2 * MIB)
/* Past this size an array is likely to be sparse, and huge pages would fill it in. */
#define MAX_DENSE (1024 * MIB)
#define MAX_ALLOCATION ((size_t)1 << 56)

enum { USABLE = PROT_READ | PROT_WRITE };

static inline size_t smaller(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t larger(size_t a, size_t b) { return a > b ? a : b; }
static inline size_t round_up(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }

FATAL static void out_of_memory(const Place *place) { fail(place, "Out of memory"); }

/* New pages are full of zeros, and take no memory until they are touched. */
static char *map_at(char *address, size_t size, int protection, int flags) {
  void *pages = mmap(address, size, protection, MAP_PRIVATE | MAP_ANON | flags, -1, 0);
  return pages == MAP_FAILED ? NULL : pages;
}

static char *map(size_t size) { return map_at(NULL, size, USABLE, 0); }

static char *next_huge_page(char *address) { return address + -(uintptr_t)address % HUGE_PAGE; }

/* One fault on a huge page does the work of 512 on small ones. */
static void prefer_huge_pages(char *pages, size_t size) {
#ifdef MADV_HUGEPAGE
  if (size <= MAX_DENSE) madvise(pages, size, MADV_HUGEPAGE);
#else
  (void)pages, (void)size;
#endif
}

/* Replaces the pages with new ones. Gives 0 if the system cannot promise that much memory. */
static int renew_pages(char *pages, size_t size) {
  return map_at(pages, size, USABLE, MAP_FIXED) != NULL;
}
