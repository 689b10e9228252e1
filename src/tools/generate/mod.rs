//! Writes random programs as test files. The expected result comes from the interpreter. The
//! generator has its own model of `types`, so that it and the checker test each other.
//!
//! Three rules make sure that a program ends, and faults only where it is meant to. Every array has
//! at least four items. Every loop has a counter that nothing else assigns. Every call uses up some
//! of the global `fuel`. The code in `aimed` keeps to itself, and has bounds of its own.

mod aimed;
pub mod benchmarks;
pub mod expect;
mod expr;
mod faults;
mod graphs;
pub mod ladder;
mod loops;
#[cfg(test)]
mod portable_tests;
mod program;
mod random;
mod snippet;
mod stmt;
mod types;

use crate::base::source::Source;
use crate::compiler::analysis::{self, Goal};
use crate::compiler::options::{BoolOps, Edition};
use expect::Setting;
use random::Random;
use snippet::Snippet;
use types::{Ty, Universe};

/// Very few programs run too long, so this many in a row would be a fault of the generator.
const MAX_ATTEMPTS: u64 = 100;

#[derive(Clone, Copy, Default)]
pub struct Request {
    pub seed: u64,
    /// About how many statements.
    pub size: usize,
    pub edition: Edition,
    pub bool_ops: BoolOps,
    pub is_portable: bool,
    pub is_ill_typed: bool,
    /// If it is not given, a portable v1 program has no global array, since courses spell them in
    /// two ways. Any other program has them with `new`.
    pub global_arrays: Option<GlobalArrays>,
}

/// How the array that is a global's first value is spelt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GlobalArrays {
    WithNew,
    /// The older spelling, which only v1 has.
    WithoutNew,
}

/// An error means that oatc disagrees with itself, and has the program that shows it.
pub fn test_file(request: Request) -> Result<String, String> {
    let Request { seed, size, edition, bool_ops, .. } = request;
    let flag = |is_set, name| if is_set { name } else { "" };
    let heading = format!(
        "/* oatc generate --seed {seed} --size {size} --std={} --bool-ops={}{}{}{} */",
        edition.spelling(),
        bool_ops.spelling(),
        flag(request.is_portable, " --portable"),
        flag(request.is_ill_typed, " --ill-typed"),
        match request.global_arrays {
            Some(GlobalArrays::WithNew) => " --global-arrays=with-new",
            Some(GlobalArrays::WithoutNew) => " --global-arrays=without-new",
            None => "",
        },
    );
    let setting =
        Setting { edition, bool_ops, arguments: Vec::new(), fuel: 200_000 + 5_000 * size as u64 };
    let mut seeds = Random::new(seed);
    for _ in 0..MAX_ATTEMPTS {
        let mut generator = Generator::new(request, Random::new(seeds.next()));
        generator.line(heading.clone());
        generator.program();
        let text = generator.lines.join("\n") + "\n";
        if let Some((line, rule)) = generator.planted {
            let keys =
                format!("reject = \"type\"\nline = {line}\nmentions = [\"{}\"]\n", rule.name());
            return Ok(text + &expect::wrap(setting.edition, setting.bool_ops, &keys));
        }
        let source = Source::new("generated.oat", text.as_str());
        let analysis = analysis::check_for(Goal::RUN_ALONE, &source, edition.into());
        if let Some(error) = analysis.first_error() {
            return Err(format!(
                "a fault in oatc: it rejects its own program\n{}",
                error.render(&source)
            ));
        }
        if let Some(observed) =
            analysis.checked().and_then(|checked| expect::observe(checked, &setting))
        {
            return Ok(text + &observed.comment);
        }
    }
    Err("a fault in oatc: it makes no program that ends in time".to_owned())
}

/// Something that can be read by writing its `name`.
#[derive(Clone)]
struct Variable {
    name: String,
    ty: Ty,
    /// Nothing may assign it or hide it, because a loop depends on it.
    is_fixed: bool,
    /// Set if it is no real variable, but an item such as `a[i + 1]` that a loop keeps in bounds.
    item: Option<LoopItem>,
}

#[derive(Clone)]
struct LoopItem {
    whole: Snippet,
    index: Snippet,
    /// Whether its array is a fixed variable, or is inside one.
    has_fixed_root: bool,
}

impl Variable {
    fn new(name: impl Into<String>, ty: Ty) -> Self {
        Self { name: name.into(), ty, is_fixed: false, item: None }
    }

    fn fixed(name: impl Into<String>, ty: Ty) -> Self {
        Self { is_fixed: true, ..Self::new(name, ty) }
    }

    fn snippet(&self) -> Snippet {
        match &self.item {
            Some(item) => item.whole.clone(),
            None => Snippet::variable(&self.name),
        }
    }

    fn has_fixed_root(&self) -> bool {
        self.is_fixed || self.item.as_ref().is_some_and(|item| item.has_fixed_root)
    }
}

/// What an expression may do. Only a portable program has less than `Anything`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Liberty {
    /// Its value is the same before and after any effect.
    Constant,
    Reading,
    Anything,
}

struct Generator {
    request: Request,
    random: Random,
    universe: Universe,
    lines: Vec<String>,
    /// Declarations that go after `program`.
    later_lines: Vec<String>,
    indent: usize,
    globals: Vec<Variable>,
    functions: Vec<Variable>,
    locals: Vec<Variable>,
    /// The result type of the function being written. `program` does not return early.
    result: Option<Option<Ty>>,
    /// Items that the enclosing loops keep in bounds, such as `a[i + 1]`.
    items: Vec<Variable>,
    liberty: Liberty,
    loop_depth: usize,
    /// How many statements are still to be written in this function.
    budget: usize,
    names: usize,
    /// Whether this program may have a runtime error.
    is_risky: bool,
    /// How many more statements come before the ill-typed one.
    countdown: Option<usize>,
    /// The line of the ill-typed statement, and the rule that it breaks.
    planted: Option<(usize, crate::compiler::typing::rule::Rule)>,
}

impl Generator {
    fn new(request: Request, mut random: Random) -> Self {
        let universe = Universe::new(request, &mut random);
        let is_risky = !request.is_portable && random.one_in(2);
        let countdown = if request.is_ill_typed {
            Some(random.below(request.size + request.size / 4 + 1))
        } else {
            None
        };
        Self {
            universe,
            is_risky,
            countdown,
            request,
            random,
            lines: Vec::new(),
            later_lines: Vec::new(),
            indent: 0,
            globals: Vec::new(),
            functions: Vec::new(),
            locals: Vec::new(),
            result: None,
            items: Vec::new(),
            liberty: Liberty::Anything,
            loop_depth: 0,
            budget: 0,
            names: 0,
            planted: None,
        }
    }

    fn is_v2(&self) -> bool {
        self.request.edition == Edition::V2
    }

    fn line(&mut self, text: impl AsRef<str>) {
        self.lines.push("  ".repeat(self.indent) + text.as_ref());
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// Whether to take a chance of a runtime error here.
    fn risks(&mut self, one_in: usize) -> bool {
        self.is_risky && self.random.one_in(one_in)
    }

    /// The variables in scope that `liberty` lets an expression read.
    fn variables(&self) -> Vec<Variable> {
        let is_hidden = |variable: &Variable, by: &[Variable]| {
            by.iter().any(|local| local.name == variable.name)
        };
        let locals = self
            .locals
            .iter()
            .enumerate()
            .filter(|(index, local)| !is_hidden(local, &self.locals[index + 1..]));
        let memory = self
            .globals
            .iter()
            .filter(|global| !is_hidden(global, &self.locals))
            .chain(&self.items);
        locals
            .map(|(_, local)| local)
            .chain(memory.filter(|_| self.liberty > Liberty::Constant))
            .cloned()
            .collect()
    }

    /// Runs `write` with `variable` in scope.
    fn with_local<T>(&mut self, variable: Variable, write: impl FnOnce(&mut Self) -> T) -> T {
        self.locals.push(variable);
        let written = write(self);
        self.locals.pop();
        written
    }
}

#[cfg(test)]
mod tests;
