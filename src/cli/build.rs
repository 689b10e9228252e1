//! Implements `oatc build`, which compiles a program or stops at an earlier stage.

use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::check::{Language, Messages};
use super::{Exit, tell};
use crate::base::diagnostic::Diagnostics;
use crate::base::source::Source;
use crate::compiler::analysis::{self, Checked, Goal};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::read::{Reading, read};
use crate::compiler::options::Flavor;
use crate::compiler::syntax;
use crate::compiler::typing;
use crate::host::driver::{Input, Recipe};
use crate::host::files::{self, Context, Scratch, failure, shown};
use crate::host::heap;
use crate::host::toolchain::{Product, Toolchain};
use crate::tools::test_file::is_ir;

#[derive(Args)]
pub struct Build {
    /// The .oat or .ll file to compile, or `-` for Oat on standard input
    file: PathBuf,
    /// Where to write the result, or `-` for standard output. By default, `a.oat` makes `a`, `a.o`,
    /// `a.s` or `a.ll` in this folder, and the other kinds are printed
    #[arg(short, long, value_name = "OUT", allow_hyphen_values = true)]
    output: Option<PathBuf>,
    /// What to make
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    emit: Emit,
    #[command(flatten)]
    flags: BuildFlags,
    #[command(flatten)]
    messages: Messages,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Emit {
    /// An executable
    #[default]
    Exe,
    /// An object file
    Obj,
    /// Assembly
    Asm,
    /// LLVM IR
    Ll,
    /// Each function's control-flow graph
    Cfg,
    /// Each function's instructions, before they are cut into blocks
    Stream,
    /// The typed tree, with the rule and the type of each node
    Typed,
    /// The syntax tree
    Ast,
    /// The tokens
    Tokens,
}

/// The arguments that say how to make code, which `run` takes too.
#[derive(Args)]
pub struct BuildFlags {
    /// Other files to link with the program: .c, .o, .a, .s or .ll
    #[arg(value_name = "MORE")]
    pub more: Vec<PathBuf>,
    #[command(flatten)]
    pub language: Language,
    /// How much to optimise. The default is 2 for machine code, and 0 for IR, for a .ll file or with -g
    #[arg(short = 'O', value_name = "0..3", value_parser = clap::value_parser!(u8).range(0..=3))]
    level: Option<u8>,
    /// Add the information that a debugger needs
    #[arg(short = 'g')]
    debug: bool,
    /// Which kind of LLVM IR to make
    #[arg(long = "ir", value_enum, default_value_t, value_name = "FLAVOR")]
    flavor: Flavor,
    /// Tune for this machine's CPU. The result may not run on other machines
    #[arg(long)]
    native: bool,
    /// Check the IR with oatc's own verifier
    #[arg(long)]
    verify_ir: bool,
    /// The clang to use. Without this, oatc tries the variable OATC_CLANG, then `clang`, then the
    /// newest `clang-N`, and then `opt` with `llc`
    #[arg(long, value_name = "CLANG")]
    pub cc: Option<PathBuf>,
    /// Show each command that oatc runs
    #[arg(short, long)]
    verbose: bool,
}

/// What is to become machine code.
#[derive(Clone, Copy)]
pub enum Program<'a> {
    Oat(Checked<'a>),
    Ir(&'a Path, &'a Source, &'a Reading),
}

impl Emit {
    fn product(self) -> Option<Product> {
        match self {
            Self::Exe => Some(Product::Executable),
            Self::Obj => Some(Product::Object),
            Self::Asm => Some(Product::Assembly),
            _ => None,
        }
    }

    fn default_output(self, input: &Path) -> PathBuf {
        let stem = input.file_stem().filter(|_| !files::is_standard(input));
        let (mut name, extension) = match (self, stem) {
            (Self::Exe, Some(stem)) => (stem.to_owned(), ""),
            (Self::Obj, Some(stem)) => (stem.to_owned(), ".o"),
            (Self::Asm, Some(stem)) => (stem.to_owned(), ".s"),
            (Self::Ll, Some(stem)) => (stem.to_owned(), ".ll"),
            (Self::Exe, None) => return "a.out".into(),
            (Self::Obj, None) => return "a.o".into(),
            _ => return "-".into(),
        };
        name.push(extension);
        // A file called `-.oat` does not send its executable to standard output.
        if name == "-" { "./-".into() } else { name.into() }
    }
}

impl Build {
    pub fn run(self) -> io::Result<Exit> {
        self.flags.validate("")?;
        if self.emit != Emit::Exe && !self.flags.more.is_empty() {
            return failure("only an executable can take more inputs than the program");
        }
        heap::prepare_for(&self.file);
        let source = files::read_source(&self.file)?;
        let output = self.output.clone().unwrap_or_else(|| self.emit.default_output(&self.file));
        files::keep_apart(
            &output,
            self.flags.more.iter().chain([&self.file]).map(PathBuf::as_path),
        )?;

        if is_ir(&self.file) {
            return self.build_ir(&source, &output);
        }
        if let Emit::Tokens | Emit::Ast = self.emit {
            return self.write_syntax(&source, &output);
        }
        let goal = if self.emit == Emit::Exe { self.flags.goal() } else { Goal::Translate };
        let analysis = analysis::check_for(goal, &source, self.flags.language.dialect());
        let Some(checked) = self.messages.accept(&analysis) else { return Ok(Exit::REJECTED) };

        let options = self.flags.recipe(0).options()?;
        match (self.emit, self.emit.product()) {
            (_, Some(product)) => self.write_code(Program::Oat(checked), product, &output),
            (Emit::Typed, _) => {
                files::write(&output, typing::dump::typed(&source, checked.program))
            }
            (Emit::Stream, _) => {
                files::write(&output, Printer::streams(&checked.module(&options)?))
            }
            (Emit::Cfg, _) => {
                let module = checked.module(&options)?;
                files::write(&output, Printer::graphs(&module, &module.functions))
            }
            _ => files::write_anew(&output, |file| checked.write_llvm(&options, file)),
        }?;
        // The process is about to end, and freeing a large tree takes time.
        std::mem::forget(analysis);
        Ok(Exit::DONE)
    }

    fn write_code(&self, program: Program, product: Product, output: &Path) -> io::Result<()> {
        let toolchain = Toolchain::require(self.flags.cc.as_deref())?;
        let scratch = Scratch::new()?;
        let made = self.flags.make(program, product, false, toolchain, &scratch)?;
        files::install(&made, output)?;
        keep_debug_bundle(&made, output)
    }

    fn build_ir(&self, source: &Source, output: &Path) -> io::Result<Exit> {
        let reading = read(source);
        let print = match (self.emit, self.emit.product()) {
            (_, Some(_)) if !self.messages.accept_for_clang(source, &reading) => {
                return Ok(Exit::REJECTED);
            }
            (_, Some(product)) => {
                self.write_code(Program::Ir(&self.file, source, &reading), product, output)?;
                return Ok(Exit::DONE);
            }
            (Emit::Ll, _) => Printer::whole,
            (Emit::Cfg, _) => |module: &Module| Printer::graphs(module, &module.functions),
            _ => return failure("a .ll file can become only `exe`, `obj`, `asm`, `ll` or `cfg`"),
        };
        if !self.messages.report(source, &reading.diagnostics) {
            return Ok(Exit::REJECTED);
        }
        files::write(output, print(&reading.module)).map(|()| Exit::DONE)
    }

    /// Tokens need only to lex, and a syntax tree only to parse.
    fn write_syntax(&self, source: &Source, output: &Path) -> io::Result<Exit> {
        let edition = self.flags.language.edition;
        let mut diagnostics = Diagnostics::default();
        let ast = syntax::parse(source, self.flags.language.dialect(), &mut diagnostics);
        let is_enough = self.emit == Emit::Tokens && syntax::lexer::is_all_tokens(source, edition);
        if !is_enough && !self.messages.report(source, &diagnostics.finish()) {
            return Ok(Exit::REJECTED);
        }
        let text = if self.emit == Emit::Ast {
            syntax::dump::ast(source, &ast)
        } else {
            syntax::dump::tokens(source, edition)
        };
        files::write(output, text).map(|()| Exit::DONE)
    }
}

/// On macOS, `-g` leaves the debug information in a directory beside the executable.
fn keep_debug_bundle(made: &Path, output: &Path) -> io::Result<()> {
    let dwarf = |executable: &Path| {
        let mut bundle = executable.as_os_str().to_owned();
        bundle.push(".dSYM/Contents/Resources/DWARF");
        Path::new(&bundle).join(executable.file_name().unwrap_or_default())
    };
    let from = dwarf(made);
    let to = dwarf(output);
    match to.parent().filter(|_| from.exists()) {
        Some(directory) => std::fs::create_dir_all(directory)
            .cannot("make", directory)
            .and_then(|()| files::install(&from, &to)),
        None => Ok(()),
    }
}

/// Whether the toolchain takes `path` as it is.
pub fn is_linkable(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| ["c", "o", "a", "s", "ll"].iter().any(|known| extension == *known))
}

impl BuildFlags {
    /// `advice` ends the message about an input of no known kind.
    pub fn validate(&self, advice: &str) -> io::Result<()> {
        if self.debug && self.flavor == Flavor::Lite {
            return failure("`-g` needs metadata, which `--ir=lite` does not have");
        }
        for input in &self.more {
            if !is_linkable(input) {
                return failure(format!(
                    "`{}` is not a .c, .o, .s or .ll file, and a program is one file{advice}",
                    shown(input)
                ));
            }
            std::fs::File::open(input).cannot("read", input)?;
        }
        Ok(())
    }

    /// What the program is checked for, if it is to become an executable.
    pub fn goal(&self) -> Goal {
        Goal::Run { has_other_files: !self.more.is_empty() }
    }

    /// `usual_level` is the optimisation level if the user gives neither `-O` nor `-g`.
    fn recipe(&self, usual_level: u8) -> Recipe {
        Recipe {
            bool_ops: self.language.bool_ops,
            flavor: self.flavor,
            level: self.level.unwrap_or(if self.debug { 0 } else { usual_level }),
            debug: self.debug,
            native: self.native,
            verify: self.verify_ir,
            ..Recipe::default()
        }
    }

    /// Makes machine code in `scratch`, and gives its path.
    pub fn make(
        &self,
        program: Program,
        product: Product,
        runs_once: bool,
        mut toolchain: Toolchain,
        scratch: &Scratch,
    ) -> io::Result<PathBuf> {
        toolchain.is_verbose = self.verbose;
        let mended = scratch.join("mended.ll");
        // At -O0, IR means what it says even where LLVM calls it undefined.
        let (first, usual_level) = match program {
            Program::Oat(checked) => (Input::Program(checked), 2),
            Program::Ir(path, source, reading) => {
                // The file also differs from its text if it is UTF-16, or has a byte-order mark.
                let text = reading.text_for_clang(source).unwrap_or_else(|| source.text().to_vec());
                let is_as_saved = path.is_file() && files::read(path)? == text;
                if !is_as_saved {
                    files::write(&mended, text)?;
                }
                (Input::Extra(if is_as_saved { path } else { &mended }), 0)
            }
        };
        let mut inputs = vec![first];
        inputs.extend(self.more.iter().map(|path| Input::Extra(path)));
        let built = Recipe { runs_once, ..self.recipe(usual_level) }
            .build(product, &inputs, &toolchain, scratch)?;
        tell(built.warnings);
        Ok(built.path)
    }
}
