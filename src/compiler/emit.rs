//! Runs the second half of the compiler, from a checked program to the text of a `.ll` file.
//!
//! Several threads each translate a batch of functions, and the batches are written in order. Only
//! a few of them are in memory at once.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::ControlFlow;

use crate::base::parallel::{self, Job, Pool};
use crate::base::source::Source;
use crate::compiler::analysis::Checked;
use crate::compiler::ir::module::Module;
use crate::compiler::ir::text::Text;
use crate::compiler::lower::{Needs, Share, Translator, Unit};
use crate::compiler::optimize::{Parts, rewritten};
use crate::compiler::options::Options;
use crate::compiler::typing::tree::{FunctionId, Program};

/// How many functions a batch has. Linux takes a few large writes faster than many small ones.
const BATCH: usize = 96;
/// Room for the text of an ordinary batch.
const USUAL_BYTES: usize = 768 << 10;
/// More threads would only wait for their turn to write.
const MAX_THREADS: usize = 4;
/// A batch with more text than this starts to write it before it is whole.
const MAX_HELD: usize = 4 << 20;

impl<'a> Checked<'a> {
    /// Writes the program as LLVM IR. It fails only if `out` does, or if oatc has a bug.
    pub fn write_llvm(self, options: &Options, out: &mut (dyn Write + Send)) -> io::Result<()> {
        self.modules(options).write(0, out)
    }

    pub(crate) fn modules(self, options: &'a Options) -> Modules<'a> {
        let program = rewritten(self.program, options);
        Modules { source: self.source, parts: Parts::of(&program, options), program, options }
    }

    /// The program as one module in memory. It has the program's own functions, and no helper.
    pub(crate) fn module(self, options: &Options) -> io::Result<Module> {
        let program = rewritten(self.program, options);
        let mut unit = Unit::new(self.source, &program, options);
        let mut translator = Translator::verifying(&unit);
        let translated = program.functions.iter().map(|(id, _)| {
            translator.translate(id)?;
            Ok(std::mem::take(&mut translator.function))
        });
        unit.module.functions = translated.collect::<io::Result<_>>()?;
        Ok(unit.module)
    }
}

/// A program that is ready to be written. It is one module, unless it is large and goes straight to clang.
pub(crate) struct Modules<'a> {
    source: &'a Source,
    program: Cow<'a, Program>,
    options: &'a Options,
    parts: Option<Parts>,
}

impl Modules<'_> {
    pub fn count(&self) -> usize {
        self.parts.as_ref().map_or(1, |parts| parts.count)
    }

    pub fn write(&self, index: usize, out: &mut (dyn Write + Send)) -> io::Result<()> {
        let share =
            self.parts.as_ref().map_or_else(Share::default, |parts| Share::of(parts, index));
        let unit = Unit::with_share(self.source, &self.program, self.options, share);
        // For a small program, starting threads would take longer than the work.
        let is_small = self.program.functions.len() <= BATCH;
        write_unit(&unit, if is_small { 1 } else { parallel::core_count().min(MAX_THREADS) }, out)
    }
}

fn write_unit(unit: &Unit, threads: usize, out: &mut (dyn Write + Send)) -> io::Result<()> {
    let mut opening = Text::default();
    unit.print_opening(&mut opening);
    out.write_all(&opening.into_bytes())?;

    let mut needs = Needs::default();
    let mut written = Ok(());
    let mut write = |batch: io::Result<Batch>| {
        written = batch.and_then(|batch| {
            needs.include(batch.needs);
            out.write_all(&batch.text)
        });
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let functions = unit.bodies();
    let batches: Vec<&[FunctionId]> = functions.chunks(BATCH).collect();
    Pool { threads, window: 2 * threads }.run(
        batches.len(),
        || Translator::new(unit),
        |translator, job| print_batch(translator, job, batches[job.index]),
        &mut write,
    );
    written?;

    let mut closing = Text::default();
    let mut translator = Translator::new(unit);
    translator.print_helpers(&mut needs, &mut closing)?;
    unit.print_closing(needs, &mut closing);
    out.write_all(&closing.into_bytes())
}

/// The text of some functions, and the runtime's routines that they call.
struct Batch {
    text: Vec<u8>,
    needs: Needs,
}

/// Translates and prints the functions of one batch.
fn print_batch(
    translator: &mut Translator,
    job: &Job<io::Result<Batch>>,
    functions: &[FunctionId],
) -> io::Result<Batch> {
    let mut text = Text::with_capacity(USUAL_BYTES);
    for &function in functions {
        translator.translate(function)?;
        translator.print(&mut text, &mut |text| {
            if text.len() > MAX_HELD {
                job.deliver_early(Ok(Batch {
                    text: std::mem::take(text).into_bytes(),
                    needs: Needs::default(),
                }));
            }
        });
    }
    Ok(Batch { text: text.into_bytes(), needs: translator.needs() })
}

#[cfg(test)]
mod tests {
    use crate::compiler::typing::tree::{ExprId, ExprKind};
    use crate::{Edition, Options, Source, check};

    #[test]
    fn the_text_is_the_same_for_any_number_of_threads() {
        let function =
            |n| format!("int f{n}(int[] a) {{ print_string(\"{n}\"); return a[{n}]; }}\n");
        let source = Source::new("many.oat", (0..500).map(function).collect::<String>());
        let analysis = check(&source, Edition::V2);
        let texts = [1, 2, 4].map(|threads| {
            let mut text = Vec::new();
            let options = Options::default();
            let unit = super::Unit::new(&source, analysis.checked().unwrap().program, &options);
            super::write_unit(&unit, threads, &mut text).unwrap();
            String::from_utf8(text).unwrap()
        });
        assert_eq!(texts[0].matches("\ndefine ").count(), 500);
        assert!(texts[0] == texts[1] && texts[0] == texts[2]);
    }

    #[test]
    fn the_dumps_verify_what_they_show() {
        let source = Source::new("t.oat", "int f() { return 1; }");
        let mut analysis = check(&source, Edition::V2);
        // The checker never makes this tree, in which an `int` function returns a `bool`.
        analysis.program.exprs[ExprId::new(0)].kind = ExprKind::Bool(true);
        let checked = analysis.checked().unwrap();
        let said = checked.module(&Options::default()).err().unwrap().to_string();
        assert!(
            said.contains("invalid IR\nerror[E0301]: `bitcast` cannot turn an `i1` into an `i64`"),
            "{said}"
        );
        assert!(said.contains("t.oat:1:11") && said.contains("= bitcast i1 1 to i64`"), "{said}");
    }
}
