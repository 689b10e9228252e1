//! Runs a typed tree directly, with the meaning that `docs/language.md` gives it. It shares no code
//! with lowering or the C runtime, so that each is a check on the other.
//!
//! Every value is an `i64`: a bool is 0 or 1, null is 0, and a reference is a handle into `heap`.

mod builtins;
mod eval;
mod fault;
mod heap;
mod watch;

use std::io::{self, Write};

use crate::base::source::Span;
use crate::compiler::analysis::Checked;
use crate::compiler::options::BoolOps;
use crate::compiler::typing::entry;
use crate::compiler::typing::tree::Program;
use crate::compiler::typing::types::Type;
use fault::Unwind;
pub use fault::{Cause, Fault};
pub use heap::Objects;
pub use watch::Happening;
use watch::Watcher;

/// The interpreter recurses as the program does, on a thread with this much stack if it can get it.
const STACK_BYTES: usize = 512 << 20;
/// Kept free at each call, for the deepest nesting that one function can have.
const STACK_RESERVE: usize = 16 << 20;

/// Reading the clock at every step would be slow.
const STEPS_BETWEEN_CHECKS: u64 = 4096;

#[derive(Default)]
pub struct Settings {
    pub bool_ops: BoolOps,
    /// The program's name first.
    pub arguments: Vec<Vec<u8>>,
    /// How many statements, calls and turns of loops it may take.
    pub fuel: Option<u64>,
    /// It is asked now and then, and the run stops once it says yes. The caller keeps the clock.
    pub is_out_of_time: Option<Box<dyn Fn() -> bool + Sync>>,
    /// About how much it may allocate in all, counting what is freed again.
    pub heap_bytes: Option<usize>,
    /// If this is not 0, it also collects garbage after each so many allocations.
    pub stress_period: u64,
    pub flushes_each_print: bool,
}

/// Runs a program, and gives its exit status or its runtime error.
pub fn run(
    checked: Checked,
    settings: &Settings,
    out: &mut (dyn Write + Send),
) -> io::Result<Result<u8, Fault>> {
    run_counting(checked, settings, out).map(|(ending, _)| ending)
}

/// As `run`, but it also gives the most objects that any collection kept.
pub fn run_counting(
    checked: Checked,
    settings: &Settings,
    out: &mut (dyn Write + Send),
) -> io::Result<(Result<u8, Fault>, usize)> {
    on_large_stack(|size| Interpreter::<false>::new(checked.program, settings, out, size).run())
}

/// As `run`, but the `watcher` is told of all that happens, and nothing is printed.
pub fn watch(
    checked: Checked,
    settings: &Settings,
    watcher: &mut Watcher,
) -> io::Result<Result<u8, Fault>> {
    let ran = on_large_stack(|size| {
        let mut nowhere = io::sink();
        let unwatched = Interpreter::<true>::new(checked.program, settings, &mut nowhere, size);
        Interpreter { watcher: Some(&mut *watcher), ..unwatched }.run()
    });
    ran.map(|(ending, _)| ending)
}

/// `work` is given the size of its stack.
fn on_large_stack<T: Send>(mut work: impl FnMut(usize) -> io::Result<T> + Send) -> io::Result<T> {
    let mut size = STACK_BYTES;
    loop {
        let ran = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(size);
            thread.spawn_scoped(scope, || work(size)).map(|thread| thread.join())
        });
        match ran {
            Ok(Ok(ending)) => return ending,
            Ok(Err(panic)) => std::panic::resume_unwind(panic),
            Err(_) if size > 2 * STACK_RESERVE => size /= 2,
            Err(error) => return Err(error),
        }
    }
}

struct Interpreter<'a, const IS_WATCHED: bool> {
    program: &'a Program,
    settings: &'a Settings,
    heap: Objects,
    globals: Vec<i64>,
    /// The slots of all calls in progress. The running function's start at `frame`. Values
    /// that an unfinished expression is holding are here too.
    locals: Vec<i64>,
    frame: usize,
    /// The value of the `return` that is unwinding.
    result: i64,
    /// The runtime error that is unwinding.
    fault: Fault,
    /// How many steps it may take before it next looks at its limits, and how many after those.
    fuel: u64,
    spare_fuel: u64,
    allocations: u64,
    /// The lowest address that the stack may have at a call.
    stack_floor: usize,
    buffer: Vec<u8>,
    out: &'a mut dyn Write,
    write_error: Option<io::Error>,
    watcher: Option<&'a mut Watcher<'a>>,
}

/// Where the stack has got to. It grows downwards on every target that Rust supports.
#[inline(always)]
fn stack_position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

impl<'a, const IS_WATCHED: bool> Interpreter<'a, IS_WATCHED> {
    fn new(
        program: &'a Program,
        settings: &'a Settings,
        out: &'a mut dyn Write,
        stack_size: usize,
    ) -> Self {
        Self {
            program,
            settings,
            heap: Objects::new(program.strings.items(), settings.heap_bytes.unwrap_or(usize::MAX)),
            globals: Vec::new(),
            locals: Vec::new(),
            frame: 0,
            result: 0,
            fault: Fault::default(),
            fuel: 0,
            spare_fuel: settings.fuel.unwrap_or(u64::MAX),
            allocations: 0,
            stack_floor: stack_position() - stack_size + STACK_RESERVE,
            buffer: Vec::new(),
            out,
            write_error: None,
            watcher: None,
        }
    }

    fn run(mut self) -> io::Result<(Result<u8, Fault>, usize)> {
        let status = self.start();
        _ = self.flush();
        let ending = status.map(|status| status as u8).map_err(|_| self.fault);
        self.write_error.map_or(Ok((ending, self.heap.most_live)), Err)
    }

    fn start(&mut self) -> Result<i64, Unwind> {
        let program = self.program;
        let entry = entry::find(program).map_err(|_| self.fail(Cause::NoEntryPoint, None))?;
        for global in program.globals.items() {
            let value = self.expr(global.value)?;
            self.globals.push(value);
        }
        self.tell(|this| Happening::Start { globals: &this.globals })?;
        let arguments = &self.settings.arguments;
        let argv = self
            .heap
            .new_array(Type::STRING, arguments.len() as i64)
            .map_err(|cause| self.fail(cause, None))?;
        for (index, argument) in arguments.iter().enumerate() {
            let text = self.heap.new_string(argument).map_err(|cause| self.fail(cause, None))?;
            self.heap.set_item(argv, index, text);
        }
        self.locals.extend(&[arguments.len() as i64, argv][..program[entry].parameter_count]);
        self.enter(entry, None)
    }

    /// Gives it some more steps, unless its fuel or its time has run out.
    #[cold]
    fn refuel(&mut self, place: Span) -> Result<(), Unwind> {
        if self.spare_fuel == 0 {
            let cause = Cause::OutOfFuel(self.settings.fuel.unwrap_or(u64::MAX));
            return Err(self.fail(cause, Some(place)));
        }
        self.fuel = self.spare_fuel.min(STEPS_BETWEEN_CHECKS);
        self.spare_fuel -= self.fuel;
        self.check_time()
    }

    fn check_time(&mut self) -> Result<(), Unwind> {
        match &self.settings.is_out_of_time {
            Some(is_out_of_time) if is_out_of_time() => Err(self.fail(Cause::OutOfTime, None)),
            _ => Ok(()),
        }
    }

    /// This comes before each allocation, while every handle in use is a global or in `locals`.
    fn collect_if_due(&mut self) -> Result<(), Unwind> {
        self.allocations += 1;
        if self.heap.is_collection_due()
            || self.allocations.is_multiple_of(self.settings.stress_period)
        {
            // A few steps that allocate much can take long, and they all come this way.
            self.check_time()?;
            let collected = self.heap.collect([&self.globals, &self.locals]);
            return collected.map_err(|cause| self.fail(cause, None));
        }
        Ok(())
    }

    fn print(&mut self, bytes: &[u8]) -> Result<(), Unwind> {
        self.buffer.extend(bytes);
        self.flush_if_due()
    }

    fn flush_if_due(&mut self) -> Result<(), Unwind> {
        self.tell(|this| Happening::Print(&this.buffer))?;
        if IS_WATCHED || self.settings.flushes_each_print || self.buffer.len() >= 1 << 16 {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn flush(&mut self) -> Result<(), Unwind> {
        let written = self.out.write_all(&self.buffer);
        self.buffer.clear();
        written.map_err(|error| {
            self.write_error = Some(error);
            Unwind::Fault
        })
    }
}
