//! Implements `oatc [FLAGS] FILE...`, which takes the flags of the course's own compiler and acts as
//! that does. It uses LLVMlite and eager `&` and `|`, writes `a.out`, and keeps the IR in `output/`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use clap::{CommandFactory, Parser};

use super::build::is_linkable;
use super::check::Messages;
use super::{Cli, Exit, print, tell};
use crate::base::diagnostic::{Diagnostics, suggest};
use crate::base::source::Source;
use crate::compiler::analysis::{self, Analysis, Goal};
use crate::compiler::options::{BoolOps, Edition, Flavor};
use crate::compiler::syntax;
use crate::host::driver::{Input, Recipe};
use crate::host::files::{self, Context, Scratch, failure, has_extension, shown};
use crate::host::process::{self, Ending};
use crate::host::toolchain::{Product, Toolchain};

/// The flags of the course's own back end, and what to do here.
const REPLACED: [(&str, &str); 5] = [
    ("--regalloc", "LLVM allocates the registers; leave the flag out, and use `-O1` for good code"),
    (
        "--liveness",
        "LLVM does the liveness analysis; leave the flag out, and use `-O1` for good code",
    ),
    ("--print-regs", "use `--print-x86` to see the registers that LLVM chose"),
    ("--interpret-ll", "use `oatc run --interpret FILE`, which takes a .oat or a .ll file"),
    ("--test", "use `oatc test gradedtests.ml`, with `--compiler` to test your own compiler"),
];

/// Compile as the course's own compiler does: with its flags, to LLVMlite, and with eager `&` and
/// `|`
#[derive(Parser)]
#[command(
    name = "oatc",
    args_override_self = true,
    after_help = "For oatc's own commands, see `oatc --help`."
)]
pub struct Course {
    /// The .oat, .ll, .c and .o files to compile and link. A file called runtime.c is used in the
    /// place of oatc's own runtime
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The name of the executable [default: a.out]
    #[arg(short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The folder for the .ll, .s and .o files. This flag can also be written -op
    #[arg(long = "op", value_name = "DIR", default_value = "output")]
    directory: PathBuf,
    /// Stop after making .s files
    #[arg(short = 'S')]
    assemble: bool,
    /// Stop after making .o files
    #[arg(short = 'c')]
    compile: bool,
    /// How much to optimise
    #[arg(short = 'O', value_name = "0..3", default_value_t = 0, value_parser = clap::value_parser!(u8).range(0..=3))]
    level: u8,
    /// Show each command that oatc runs
    #[arg(short)]
    verbose: bool,
    /// Print the LLVMlite
    #[arg(long)]
    print_ll: bool,
    /// Print the syntax tree
    #[arg(long)]
    print_ast: bool,
    /// Print the program as it was parsed
    #[arg(long)]
    print_oat: bool,
    /// Print the assembly
    #[arg(long)]
    print_x86: bool,
    /// Run the executable, and print its exit status
    #[arg(long)]
    execute_x86: bool,
    /// Do nothing. The flag is accepted so that the course's scripts work
    #[arg(long)]
    clang: bool,
    /// Do nothing, like --clang. This flag can also be written -linux
    #[arg(long)]
    linux: bool,
    /// The edition of Oat. The default is v2, unless the program is valid only as v1
    #[arg(long = "std", value_name = "EDITION")]
    edition: Option<Edition>,
    /// How `&` and `|` evaluate
    #[arg(long, value_name = "HOW", default_value = "eager")]
    bool_ops: BoolOps,
    /// The clang to use. By default it is found as for `oatc build`
    #[arg(long, value_name = "CLANG")]
    cc: Option<PathBuf>,
    #[command(flatten)]
    messages: Messages,
}

pub fn run(mut arguments: Vec<OsString>) -> io::Result<Exit> {
    for argument in arguments.iter_mut().take_while(|argument| *argument != "--") {
        let text = argument.to_string_lossy().into_owned();
        if let Some((flag, advice)) =
            REPLACED.iter().find(|(flag, _)| text.split('=').next() == Some(flag))
        {
            return failure(format!("`{flag}` belongs to the course's own compiler: {advice}"));
        }
        if ["-op", "-linux", "-help"].contains(&text.as_str()) {
            *argument = format!("-{text}").into();
        }
    }
    Course::parse_from(arguments).run()
}

impl Course {
    fn run(&self) -> io::Result<Exit> {
        self.validate()?;
        let sources =
            self.files.iter().map(|file| read_if_oat(file)).collect::<io::Result<Vec<_>>>()?;
        let analyses: Vec<Option<Analysis>> =
            sources.iter().map(|source| source.as_ref().map(|source| self.check(source))).collect();

        let mut inputs = Vec::new();
        for (position, file) in self.files.iter().enumerate() {
            let input = match &analyses[position] {
                Some(analysis) => self.accept(position, analysis)?,
                None => Some(self.other_input(file)?),
            };
            let Some(input) = input else { return Ok(Exit::REJECTED) };
            inputs.push(input);
        }
        self.make(&inputs)?;
        if self.links() && self.execute_x86 { self.execute() } else { Ok(Exit::DONE) }
    }

    /// Makes the executable, or with `-S` or `-c` one file for each input.
    fn make(&self, inputs: &[Input]) -> io::Result<()> {
        let scratch = Scratch::new()?;
        let mut toolchain = Toolchain::require(self.cc.as_deref())?;
        toolchain.is_verbose = self.verbose;
        let recipe = self.recipe();
        let build = |product, inputs: &[Input]| {
            let built = recipe.build(product, inputs, &toolchain, &scratch)?;
            tell(built.warnings);
            io::Result::Ok(built.path)
        };

        for (position, file) in self.files.iter().enumerate() {
            let alone = [inputs[position]];
            let is_ir = has_extension(file, "oat") || has_extension(file, "ll");
            if is_ir && self.print_x86 {
                print(files::read(&build(Product::Assembly, &alone)?)?)?;
            }
            if (is_ir || has_extension(file, "c")) && !self.links() {
                let (product, extension) =
                    if self.assemble { (Product::Assembly, "s") } else { (Product::Object, "o") };
                let made = build(product, &alone)?;
                files::install(&made, &self.kept(position, extension)?)?;
                if let (Some(output), 1) = (&self.output, inputs.len()) {
                    files::install(&made, output)?;
                }
            }
        }
        if self.links() {
            files::install(&build(Product::Executable, inputs)?, self.executable())?;
        }
        Ok(())
    }

    fn recipe(&self) -> Recipe {
        Recipe {
            bool_ops: self.bool_ops,
            flavor: Flavor::Lite,
            level: self.level,
            ..Recipe::default()
        }
    }

    fn links(&self) -> bool {
        !self.assemble && !self.compile
    }

    fn executable(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("a.out"))
    }

    fn validate(&self) -> io::Result<()> {
        for file in &self.files {
            if !has_extension(file, "oat") && !is_linkable(file) {
                return failure(unknown_input(&shown(file)));
            }
            fs::File::open(file).cannot("read", file)?;
        }
        files::keep_apart(self.executable(), self.files.iter().map(PathBuf::as_path))
    }

    /// Where to keep what is made of the input at `position`.
    fn kept(&self, position: usize, extension: &str) -> io::Result<PathBuf> {
        let stem = self.files[position].file_stem();
        let namesakes =
            self.files[..position].iter().filter(|file| file.file_stem() == stem).count();
        let mut name = stem.unwrap_or_default().to_owned();
        name.push(if namesakes > 0 {
            format!("_{namesakes}.{extension}")
        } else {
            format!(".{extension}")
        });
        let path = self.directory.join(name);
        files::keep_apart(&path, self.files.iter().map(PathBuf::as_path))?;
        fs::create_dir_all(&self.directory).cannot("make", &self.directory).map(|()| path)
    }

    fn check<'a>(&self, source: &'a Source) -> Analysis<'a> {
        let has_other_files = self.files.len() > 1;
        let goal = if self.links() { Goal::Run { has_other_files } } else { Goal::Translate };
        analysis::check_in_likely_edition(goal, source, self.edition, self.bool_ops)
    }

    /// Prints what the flags ask for, and keeps the LLVMlite. Gives nothing for a rejected program.
    fn accept<'a>(&self, position: usize, analysis: &'a Analysis) -> io::Result<Option<Input<'a>>> {
        if self.print_ast || self.print_oat {
            self.print_syntax(analysis.source, analysis.program.edition)?;
        }
        let Some(checked) = self.messages.accept(analysis) else { return Ok(None) };
        let path = self.kept(position, "ll")?;
        let options = self.recipe().options()?;
        files::write_with(&path, |file| checked.write_llvm(&options, file))?;
        if self.print_ll {
            print(files::read(&path)?)?;
        }
        Ok(Some(Input::Program(checked)))
    }

    /// The checker does not keep the syntax tree, so this parses the source again.
    fn print_syntax(&self, source: &Source, edition: Edition) -> io::Result<()> {
        let mut errors = Diagnostics::default();
        let ast = syntax::parse(source, edition.into(), &mut errors);
        if errors.error_count() > 0 {
            return Ok(());
        }
        if self.print_ast {
            print(syntax::dump::ast(source, &ast))?;
        }
        if self.print_oat {
            print(syntax::unparse::program(&ast))?;
        }
        Ok(())
    }

    /// The input for a file that is not Oat.
    fn other_input<'a>(&self, file: &'a Path) -> io::Result<Input<'a>> {
        if self.print_ll && has_extension(file, "ll") {
            print(files::read(file)?)?;
        }
        let is_runtime = file.ends_with("runtime.c") || file.ends_with("runtime.o");
        Ok(if is_runtime { Input::Runtime(file) } else { Input::Extra(file) })
    }

    fn execute(&self) -> io::Result<Exit> {
        let executable = self.executable();
        match process::run_in_foreground(Command::new(Path::new(".").join(executable)), || {})
            .cannot("run", executable)?
        {
            Ending::Exit(status) => print(format!("\n* {} returned {status}\n", shown(executable))),
            ending => failure(format!("`{}` {ending}", shown(executable))),
        }
    }
}

fn read_if_oat(file: &Path) -> io::Result<Option<Source>> {
    if has_extension(file, "oat") { files::read_source(file).map(Some) } else { Ok(None) }
}

/// An input of no known kind is most often a command in the wrong place, or misspelt.
fn unknown_input(name: &str) -> String {
    let cli = Cli::command();
    match suggest::nearest(name, cli.get_subcommands().map(clap::Command::get_name)) {
        _ if cli.find_subcommand(name).is_some() => {
            format!("the command comes before any flag: `oatc {name} ...`")
        }
        Some(meant) => format!("there is no command `{name}`; did you mean `oatc {meant}`?"),
        None => format!(
            "`{name}` is neither a command nor a .oat, .ll, .c or .o file; see `oatc --help`"
        ),
    }
}
