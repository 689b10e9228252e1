/* Enlarges the stack, and turns running off its end into the error `Stack overflow`. */

/* Linux keeps at least 128 MiB free below the stack. On macOS the linker sets the size. */
#define STACK_SIZE ((rlim_t)100 << 20)
/* How far past the stack's end one frame can reach. */
#define MAX_FRAME ((uintptr_t)64 << 20)

/* Optimised code calls this when its count of calls in progress passes the limit. */
EXPORT FATAL void oat_stack_overflow(void) { fail(NULL, "Stack overflow"); }

static void on_bad_address(int number, siginfo_t *fault, void *context) {
  (void)context;
  if (stack_start - (uintptr_t)fault->si_addr < STACK_SIZE + MAX_FRAME) oat_stack_overflow();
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
