//! The back half of the compiler in one call: from a checked program to `.ll` text.
//!
//! Threads translate batches of functions and take turns to write them, so the text is the same
//! for any number of threads, and only a few batches are in memory at once.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::compiler::analysis::Checked;
use crate::compiler::ir::cfg::Cfg;
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::stream::{Header, Stream};
use crate::compiler::ir::verify::verify;
use crate::compiler::lower::{Lowering, Needs, Unit};
use crate::compiler::optimize::inline_accessors;
use crate::compiler::options::{Flavor, Options};
use crate::compiler::typing::tree::{FunctionId, Program};

/// Functions in a batch.
const BATCH: usize = 32;
/// More threads would only wait for their turn to write.
const MAX_THREADS: usize = 4;
/// A batch with more text than this starts to write it before it is whole.
const MAX_HELD: usize = 4 << 20;

impl<'a> Checked<'a> {
    /// Writes the program as LLVM IR. The only errors are those of `out`.
    pub fn write_llvm(self, options: &Options, out: &mut (dyn Write + Send)) -> io::Result<()> {
        let batches = self.program.functions.len().div_ceil(BATCH);
        let threads = match batches {
            0..4 => 1,
            _ => {
                std::thread::available_parallelism().map_or(1, |count| count.get().min(MAX_THREADS))
            }
        };
        self.write_with_threads(options, threads, out)
    }

    /// The tree to lower. A debugger should still see every call.
    fn prepared(self, options: &Options) -> Cow<'a, Program> {
        let inlines =
            options.optimize && options.flavor == Flavor::Native && options.debug.is_none();
        inlines
            .then(|| inline_accessors(self.program))
            .flatten()
            .map_or(Cow::Borrowed(self.program), Cow::Owned)
    }

    fn write_with_threads(
        self,
        options: &Options,
        threads: usize,
        out: &mut (dyn Write + Send),
    ) -> io::Result<()> {
        let program = self.prepared(options);
        let unit = Unit::new(self.source, &program, options);
        let mut writer = Writer::new(&unit, options);
        unit.print_opening(&mut writer.text);
        out.write_all(&writer.text)?;
        writer.text.clear();

        let queue = Queue {
            functions: self.program.functions.len(),
            next_batch: AtomicUsize::new(0),
            output: Mutex::new(Output { out, turn: 0, result: Ok(()), needs: Needs::default() }),
            turn_changed: Condvar::new(),
        };
        std::thread::scope(|scope| {
            for _ in 1..threads {
                // A thread that cannot be started only leaves more batches to the others.
                _ = std::thread::Builder::new()
                    .spawn_scoped(scope, || queue.work(&mut Writer::new(&unit, options)));
            }
            queue.work(&mut writer);
        });
        let Output { out, result, needs, .. } =
            queue.output.into_inner().unwrap_or_else(PoisonError::into_inner);
        result?;

        writer.lowering.needs = needs;
        for support in [Lowering::adapter, Lowering::allocator] {
            if let Some(header) = support(&mut writer.lowering) {
                writer.print(&header, &mut |_| {})?;
            }
        }
        unit.print_closing(writer.lowering.needs, &mut writer.text);
        out.write_all(&writer.text)
    }

    /// The text of `--emit=stream`: each function as lowering leaves it.
    pub(crate) fn streams(self, options: &Options) -> Vec<u8> {
        self.dump(options, |printer, stream, _| {
            (0..stream.elements.len()).for_each(|at| printer.stream_line(at))
        })
    }

    /// The text of `--emit=cfg`: each function's blocks, with their edges.
    pub(crate) fn graphs(self, options: &Options) -> Vec<u8> {
        self.dump(options, |printer, _, cfg| printer.graph(cfg))
    }

    fn dump(self, options: &Options, body: impl Fn(&mut Printer, &Stream, &Cfg)) -> Vec<u8> {
        let program = self.prepared(options);
        let unit = Unit::new(self.source, &program, options);
        let Writer { mut lowering, mut cfg, mut text, .. } = Writer::new(&unit, options);
        for (id, _) in self.program.functions.iter() {
            let header = lowering.function(id);
            cfg.rebuild(&lowering.out);
            text.extend((id.index() > 0).then_some(b'\n'));
            let printer = &mut Printer::new(&unit.module, &lowering.out, &mut text);
            printer.header(&header);
            printer.out.push(b'\n');
            body(printer, &lowering.out, &cfg);
        }
        text
    }
}

/// One thread's memory.
struct Writer<'a> {
    unit: &'a Unit<'a>,
    verifies: bool,
    lowering: Lowering<'a>,
    cfg: Cfg,
    text: Vec<u8>,
}

impl<'a> Writer<'a> {
    fn new(unit: &'a Unit<'a>, options: &Options) -> Self {
        let verifies = options.verify || cfg!(debug_assertions);
        Self {
            unit,
            verifies,
            lowering: Lowering::new(unit),
            cfg: Cfg::default(),
            text: Vec::new(),
        }
    }

    /// Prints the function that was lowered last.
    fn print(&mut self, header: &Header, drain: &mut impl FnMut(&mut Vec<u8>)) -> io::Result<()> {
        let (module, stream) = (&self.unit.module, &self.lowering.out);
        self.cfg.rebuild(stream);
        if self.verifies {
            let verdict = verify(module, header, stream, &self.cfg);
            verdict.map_err(|fault| {
                io::Error::other(format!("a fault in oatc made invalid IR, {fault}"))
            })?;
        }
        Printer::new(module, stream, &mut self.text).function(header, &self.cfg, drain);
        Ok(())
    }
}

struct Queue<'o> {
    functions: usize,
    next_batch: AtomicUsize,
    output: Mutex<Output<'o>>,
    turn_changed: Condvar,
}

struct Output<'o> {
    out: &'o mut (dyn Write + Send),
    /// The batch that may write.
    turn: usize,
    /// The first error. Nothing is written after it.
    result: io::Result<()>,
    needs: Needs,
}

impl<'o> Queue<'o> {
    fn work(&self, writer: &mut Writer) {
        loop {
            let batch = self.next_batch.fetch_add(1, Ordering::Relaxed);
            let functions = batch * BATCH..self.functions.min((batch + 1) * BATCH);
            if functions.is_empty() {
                return;
            }
            let _turn = Turn { queue: self, batch };
            let printed = functions.map(FunctionId::new).try_for_each(|id| {
                let header = writer.lowering.function(id);
                writer.print(&header, &mut |text| {
                    if text.len() > MAX_HELD {
                        drop(self.write(batch, text));
                    }
                })
            });
            let mut output = self.write(batch, &mut writer.text);
            output.needs.include(writer.lowering.needs);
            output.result = std::mem::replace(&mut output.result, Ok(())).and(printed);
            if output.result.is_err() {
                return;
            }
        }
    }

    fn wait_for(&self, batch: usize) -> MutexGuard<'_, Output<'o>> {
        let output = self.output.lock().unwrap_or_else(PoisonError::into_inner);
        self.turn_changed
            .wait_while(output, |output| output.turn != batch)
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self, batch: usize, text: &mut Vec<u8>) -> MutexGuard<'_, Output<'o>> {
        let mut output = self.wait_for(batch);
        if output.result.is_ok() {
            output.result = output.out.write_all(text);
        }
        text.clear();
        output
    }
}

/// Passes the turn on however a batch ends, so that a panic cannot leave other threads waiting.
struct Turn<'q, 'o> {
    queue: &'q Queue<'o>,
    batch: usize,
}

impl Drop for Turn<'_, '_> {
    fn drop(&mut self) {
        self.queue.wait_for(self.batch).turn += 1;
        self.queue.turn_changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use crate::{Edition, Options, Source, check};

    #[test]
    fn the_text_is_the_same_for_any_number_of_threads() {
        let function =
            |n| format!("int f{n}(int[] a) {{ print_string(\"{n}\"); return a[{n}]; }}\n");
        let source = Source::new("many.oat", (0..500).map(function).collect::<String>());
        let analysis = check(&source, Edition::V2);
        let texts = [1, 2, 4].map(|threads| {
            let mut text = Vec::new();
            analysis
                .checked()
                .unwrap()
                .write_with_threads(&Options::default(), threads, &mut text)
                .unwrap();
            String::from_utf8(text).unwrap()
        });
        assert_eq!(texts[0].matches("\ndefine ").count(), 500);
        assert!(texts[0] == texts[1] && texts[0] == texts[2]);
    }
}
