//! Reads the command that runs somebody else's compiler, such as `./main {src} -o {exe}`. Its
//! placeholders say what the compiler reads and what it writes.

use std::io;

use crate::host::files::failure;
use crate::host::template::Template;

#[derive(Clone)]
pub struct CompilerCommand {
    pub template: Template,
    pub reads: Reads,
    /// A command that only type-checks makes nothing.
    pub makes: Option<Makes>,
    /// Whether it writes `{ll}`. Beside `{exe}` or `{asm}`, that is looked at but never run natively.
    pub writes_ir: bool,
}

/// What the compiler is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reads {
    Source,
    /// oatc's LLVMlite for the program. Such a compiler is a back end.
    Lite,
}

/// What the compiler makes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Makes {
    Executable,
    Ir,
    Assembly,
}

impl Reads {
    const ALL: [Self; 2] = [Self::Source, Self::Lite];

    pub fn placeholder(self) -> &'static str {
        match self {
            Self::Source => "{src}",
            Self::Lite => "{lite}",
        }
    }
}

impl Makes {
    const ALL: [Self; 3] = [Self::Executable, Self::Ir, Self::Assembly];

    pub fn placeholder(self) -> &'static str {
        match self {
            Self::Executable => "{exe}",
            Self::Ir => "{ll}",
            Self::Assembly => "{asm}",
        }
    }

    pub fn file_name(self) -> &'static str {
        match self {
            Self::Executable => "program",
            Self::Ir => "output.ll",
            Self::Assembly => "output.s",
        }
    }
}

impl CompilerCommand {
    pub fn compiling(line: &str) -> io::Result<Self> {
        let template = Template::parse(line)?;
        let writes_ir = template.mentions(Makes::Ir.placeholder());
        let mut outputs = outputs(&template);
        if outputs.len() == 2 {
            outputs.retain(|&one| one != Makes::Ir);
        }
        let (&[reads], &[makes]) = (&inputs(&template)[..], &outputs[..]) else {
            return failure(
                "the compiler's command needs one of {src} and {lite}, and one of {exe}, {ll} and {asm}",
            );
        };
        Ok(Self { template, reads, makes: Some(makes), writes_ir })
    }

    pub fn checking(line: &str) -> io::Result<Self> {
        let template = Template::parse(line)?;
        if inputs(&template) != [Reads::Source] || !outputs(&template).is_empty() {
            return failure("the command that checks needs {src}, and no other input or output");
        }
        Ok(Self { template, reads: Reads::Source, makes: None, writes_ir: false })
    }

    /// Whether oatc links what it makes.
    pub fn needs_linker(&self) -> bool {
        matches!(self.makes, Some(Makes::Ir | Makes::Assembly))
    }
}

fn inputs(template: &Template) -> Vec<Reads> {
    Reads::ALL.into_iter().filter(|one| template.mentions(one.placeholder())).collect()
}

fn outputs(template: &Template) -> Vec<Makes> {
    Makes::ALL.into_iter().filter(|one| template.mentions(one.placeholder())).collect()
}
