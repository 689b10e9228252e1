/* Watches a back end's assembly where it meets C, and notes what `oatc test` should tell its writer.
 * The linker's `--wrap` sends each call of NAME from another file to `__wrap_NAME`, which is here. */

#if defined(OAT_CHECKS_CONVENTION) && defined(__x86_64__)
/* The line of the assembly that has the byte at `address`, or 0. Each instruction has a label such
 * as `oat.line.7`, and `oat.line.0` comes after the last. */
static long line_at(uintptr_t address) {
  uintptr_t nearest = 0;
  long line = 0;
  if (!symbols && !load_symbols()) return 0;
  for (size_t i = 0; i < symbol_count; i++) {
    const char *name = symbol_names + symbols[i].st_name;
    uintptr_t start = symbols[i].st_value + load_offset;
    if (start > address || start < nearest || strncmp(name, "oat.line.", 9) != 0) continue;
    nearest = start;
    line = atol(name + 9);
  }
  return line;
}

static void note(const char *kind, const char *first, const char *second) {
  const char *path = getenv("OAT_NOTES"), *words[] = {kind, " ", first, " ", second, "\n"};
  int file = path ? open(path, O_WRONLY | O_CREAT | O_APPEND, 0644) : -1;
  if (file < 0) return;
  for (size_t i = 0; i < sizeof words / sizeof *words; i++) write_all(file, words[i], strlen(words[i]));
  close(file);
}

static void note_line(const char *kind, long line, const char *what) {
  char digits[MAX_DIGITS + 1] = {0};
  note(kind, decimal(line, digits + MAX_DIGITS), what);
}

int oat_has_misaligned;

__attribute__((force_align_arg_pointer)) void oat_note_misaligned(const char *callee, uintptr_t from) {
  oat_has_misaligned = 1;
  note_line("misaligned", line_at(from - 1), callee);
}

/* After a call from an aligned stack, %rsp is 8 past a multiple of 16. Every register is kept, so
 * that the check changes nothing that a faulty program may count on. */
#define WRAP(name)                                                                                 \
  __asm__(".pushsection .text\n.globl __wrap_" #name "\n__wrap_" #name ":\n"                       \
          "  testb $7, %spl; jnz 1f; testb $8, %spl; jnz 2f\n"                                     \
          "1:cmpl $0, oat_has_misaligned(%rip); jne 2f\n"                                          \
          "  .irp r, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11\n pushq %\\r\n .endr\n"             \
          "  leaq 3f(%rip), %rdi; movq 72(%rsp), %rsi; callq oat_note_misaligned\n"                \
          "  .irp r, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax\n popq %\\r\n .endr\n"              \
          "2:jmp __real_" #name "\n"                                                               \
          "3:.asciz \"" #name "\"\n.popsection");

/* `host/toolchain/target.rs` reads these names. */
WRAP(print_string) WRAP(print_int) WRAP(print_bool) WRAP(string_of_int) WRAP(string_cat)
WRAP(length_of_string) WRAP(array_of_string) WRAP(string_of_array) WRAP(oat_malloc)
WRAP(oat_alloc_array) WRAP(oat_assert_array_length) WRAP(oat_assert_not_null)
#ifdef OAT_WITH_C
WRAP(ll_puts) WRAP(ll_strcat) WRAP(ll_ltoa) WRAP(ll_malloc) WRAP(ll_callback)
#endif

/* Calls `function(first, second)` with a known value in each callee-saved register, and puts in
 * `changes` how far each is from that afterwards. It finds its own frame again by a global. */
int64_t oat_call_and_compare(int64_t first, int64_t second, uintptr_t function, int64_t *changes);
uintptr_t oat_caller_frame;
__asm__(".pushsection .text\n.globl oat_call_and_compare\noat_call_and_compare:\n"
        "  .irp r, rbp, rbx, r12, r13, r14, r15, rcx\n pushq %\\r\n .endr\n"
        "  pushq oat_caller_frame(%rip); subq $72, %rsp\n"
        "  movq %rsp, oat_caller_frame(%rip); movq %rsp, %rbp\n"
        "  .set known, 0x5afe0000\n"
        "  .irp r, rbx, r12, r13, r14, r15\n movq $known, %\\r\n .set known, known + 1\n .endr\n"
        "  callq *%rdx\n"
        "  movq oat_caller_frame(%rip), %rsp; subq %rsp, %rbp\n"
        "  addq $72, %rsp; popq oat_caller_frame(%rip); popq %rcx\n"
        "  .set known, 0x5afe0000\n"
        "  .irp r, rbx, r12, r13, r14, r15\n subq $known, %\\r\n .set known, known + 1\n .endr\n"
        "  .irp r, rbx, rbp, r12, r13, r14, r15\n movq %\\r, (%rcx); addq $8, %rcx\n .endr\n"
        "  .irp r, r15, r14, r13, r12, rbx, rbp\n popq %\\r\n .endr\n"
        "  retq\n.popsection");

static int64_t call_checked(const char *name, uintptr_t function, int64_t first, int64_t second) {
  static const char *const registers[] = {"rbx", "rbp", "r12", "r13", "r14", "r15"};
  static int is_noted;
  int64_t changes[6], result = oat_call_and_compare(first, second, function, changes);
  int was_noted = is_noted;
  for (size_t i = 0; i < 6 && !was_noted; i++) {
    if (changes[i]) is_noted = 1, note("changed", registers[i], name);
  }
  return result;
}
#define CALL_OUT(name, function, first, second)                                                    \
  call_checked(name, (uintptr_t)(function), first, (int64_t)(second))

static uintptr_t stack_top;

/* If the signal came from outside the assembly, the newest return address into it says how it got there. */
static void note_signal(const siginfo_t *fault, const void *context) {
  enum { RSP = 15, RIP = 16, MAX_WORDS = 1 << 10, MAX_STACK = 256 << 20 };
  const greg_t *registers = ((const ucontext_t *)context)->uc_mcontext.gregs;
  uintptr_t at = (uintptr_t)registers[RIP], word = (uintptr_t)registers[RSP];
  long line = line_at(at);
  const char *where = line ? "here" : at == (uintptr_t)fault->si_addr ? "nowhere" : "callee";
  /* After an overflow, the stack pointer is in memory that cannot be read. */
  int is_readable = stack_top - word < MAX_STACK && msync((void *)(word & ~(uintptr_t)4095), 1, MS_ASYNC) == 0;
  for (size_t i = 0; !line && is_readable && i < MAX_WORDS && word + 8 <= stack_top; i++, word += 8) {
    uintptr_t value;
    memcpy(&value, (const void *)word, sizeof value);
    line = line_at(value - 1);
  }
  note_line("signal", line, where);
}

static void on_signal(int number, siginfo_t *fault, void *context) {
  note_signal(fault, context);
  signal(number, SIG_DFL);
  raise(number);
}

int __real_main(int argc, char **argv);

/* A `.ll` test may have its own `main`, so this stands before any. */
int __wrap_main(int argc, char **argv) {
  static char handler_stack[1 << 16];
  static const int numbers[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT};
  stack_t alternate = {.ss_sp = handler_stack, .ss_size = sizeof handler_stack};
  struct sigaction action = {.sa_flags = SA_SIGINFO | SA_ONSTACK};
  action.sa_sigaction = on_signal;
  sigaltstack(&alternate, NULL);
  for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) sigaction(numbers[i], &action, NULL);
  stack_top = (uintptr_t)__builtin_frame_address(0);
  return (int)CALL_OUT("`main`", __real_main, argc, argv);
}
#else
#define CALL_OUT(name, function, first, second) (function)(first, second)

static void note_signal(const siginfo_t *fault, const void *context) { (void)fault, (void)context; }
#endif
