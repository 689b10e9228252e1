/* Sets up the runtime, and calls the Oat function `program`. */

typedef int64_t Entry(int64_t argc, Array *argv);

/* What IR that may be collected says about itself. */
typedef struct {
  /* NULL if the IR has said nothing. */
  const Words *roots;
  size_t root_count;
  /* A copy of `program` for processors that have AVX2, or NULL. */
  Entry *with_avx2;
} Description;

/* The IR's own definition takes the place of this one. */
__attribute__((weak)) Description oat_description;

#ifdef OAT_WITH_C
/* The collector cannot see the references that C code keeps. */
enum { MAY_COLLECT = 0 };

/* Stands in for `program` when the C code has a `main` of its own. */
EXPORT int64_t program(int64_t argc, Array *argv) {
  (void)argc, (void)argv;
  fail(NULL, "No function `program` to start at");
}
#else
enum { MAY_COLLECT = 1 };

Entry program;
#endif

/* Whether the processor has the instructions that `lower/optimized/copies.rs` allows, and the system saves
 * their registers. Asking is slow in a virtual machine, so only a program that gains does so. */
static int has_avx2(void) {
#ifdef __x86_64__
  enum { SAVES_WIDE_REGISTERS = 6, NEEDED = bit_AVX2 | bit_BMI | bit_BMI2 };
  unsigned a, b, c, d;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE) || !(c & bit_AVX)) return 0;
  __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
  if ((a & SAVES_WIDE_REGISTERS) != SAVES_WIDE_REGISTERS) return 0;
  return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & NEEDED) == NEEDED;
#else
  return 0;
#endif
}

EXPORT int main(int argc, char **argv) {
  output_is_terminal = isatty(STDOUT_FILENO);
  stack_start = (uintptr_t)__builtin_frame_address(0);
  guard_stack();
  if (MAY_COLLECT && oat_description.roots) {
    start_collecting(oat_description.roots, oat_description.root_count);
  }
  /* A failed check in LLVMlite ends the program by calling `exit`. */
  atexit(flush_or_end);
  Array *arguments = oat_new_array(NULL, argc, 8);
  for (int at = 0; at < argc; at++) {
    arguments->items[at] = (intptr_t)(oat_has_lengths ? lasting_string(argv[at]) : argv[at]);
  }
  Entry *entry = oat_description.with_avx2 && has_avx2() ? oat_description.with_avx2 : program;
  int status = (int)(CALL_OUT("`program`", entry, argc, arguments) & 255);
  flush_or_end();
  return status;
}
