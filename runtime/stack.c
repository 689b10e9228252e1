/* Enlarges the stack, and turns running off its end into the error `Stack overflow`. */

/* A root frame can double the frame of a small function, so a program that has them gets twice the
 * stack. Linux has that much free below the stack, unless addresses are not randomised: then it
 * has 128 MiB. On macOS the linker sets the size. */
#define STACK_SIZE ((rlim_t)(oat_has_frames ? 200 : 100) << 20)
/* How far past the stack's end one frame can reach. */
#define MAX_FRAME ((uintptr_t)64 << 20)

static void begin_overflow(void) {
  begin_error(NULL);
  complain("Stack overflow\n");
}

/* `oatc run` lists all the calls itself, so it alone is told the name. */
FATAL static void end_overflow(const char *function) {
  if (function) {
    int file = witness >= 0 ? witness : STDERR_FILENO;
    write_all(file, "  in ", 5);
    write_all(file, function, strcspn(function, "."));
    write_all(file, "\n", 1);
  }
  stop();
}

/* Optimised code calls this when its count of calls in progress passes the limit. */
EXPORT FATAL void oat_too_many_calls(const char *function) {
  begin_overflow();
  end_overflow(function);
}

/* IR that an earlier oatc wrote calls this instead. */
EXPORT FATAL void oat_stack_overflow(void) { oat_too_many_calls(NULL); }

/* The function that the deepest part of the stack returns to most often. The one that was running
 * may be only a helper of the one that recurses. */
static const char *recursing_function(uintptr_t fault) {
  enum { STEP = 1 << 16, MAX_WORDS = 1 << 17, MAX_VOTES = 64 };
  /* One large frame may have reached far past the stack's end. */
  uintptr_t bottom = (fault + 2 * STEP) & ~(uintptr_t)(STEP - 1);
  while (bottom < stack_start && msync((void *)bottom, STEP, MS_ASYNC) != 0) bottom += STEP;
  if (bottom >= stack_start || !load_symbols()) return NULL;

  const char *votes[MAX_VOTES], *winner = NULL;
  size_t count = 0, most = 0;
  const uintptr_t *word = (const uintptr_t *)bottom;
  for (size_t i = 0; i < MAX_WORDS && count < MAX_VOTES && (uintptr_t)word < stack_start; i++) {
    const char *function = *word ? function_at(*word) : NULL;
    word++;
    if (!function) continue;
    votes[count++] = function;
    size_t same = 0;
    for (size_t j = 0; j < count; j++) same += votes[j] == function;
    if (same > most) most = same, winner = function;
  }
  return winner;
}

static void on_bad_address(int number, siginfo_t *fault, void *context) {
  note_signal(fault, context);
  uintptr_t address = (uintptr_t)fault->si_addr;
  if (stack_start - address < STACK_SIZE + MAX_FRAME) {
    begin_overflow();
    end_overflow(recursing_function(address));
  }
  /* Oat cannot make any other; it comes from foreign code, or from a student's compiler. */
  flush();
  signal(number, SIG_DFL);
  raise(number);
}

static void guard_stack(void) {
  static char handler_stack[1 << 17];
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
