//! Compiles the C runtime, whose source is built into oatc. The object file is kept in the user's
//! cache, so each C compiler does this only once.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::process::Command;
use std::sync::PoisonError;
use std::{env, fs, io};

use super::target::Target;
use super::{HOST, Toolchain};
use crate::host::files::{self, Scratch, failure};

pub const SOURCE: &str = include_str!("../../../runtime/runtime.c");

/// Which variant of the runtime to link.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Runtime {
    Alone,
    /// The variant that shares standard output with other C code, and gives way to its functions.
    WithC,
}

/// An object that is ready. If there is no cache, it lives in the scratch directory.
pub struct RuntimeObject {
    runtime: Runtime,
    target: Target,
    object: PathBuf,
    _scratch: Option<Scratch>,
}

/// The folder for files that only save time, and can be removed at any moment.
pub fn cache_directory() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let shared = || variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
    std::path::absolute(variable("OATC_CACHE_DIR").or_else(|| Some(shared()?.join("oatc")))?).ok()
}

impl Toolchain {
    pub fn runtime_object(&self, runtime: Runtime, target: Target) -> io::Result<PathBuf> {
        if !target.runs_on(HOST) {
            return failure("the assembly is for x86-64, which this machine cannot run");
        }
        let mut ready = self.runtimes.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(compiled) =
            ready.iter().find(|compiled| compiled.runtime == runtime && compiled.target == target)
        {
            return Ok(compiled.object.clone());
        }
        let (object, _scratch) = self.find_or_compile(runtime, target)?;
        ready.push(RuntimeObject { runtime, target, object: object.clone(), _scratch });
        Ok(object)
    }

    fn find_or_compile(
        &self,
        runtime: Runtime,
        target: Target,
    ) -> io::Result<(PathBuf, Option<Scratch>)> {
        let mut hasher = DefaultHasher::new();
        let installed_at = fs::metadata(&self.cc).and_then(|compiler| compiler.modified()).ok();
        (SOURCE, runtime, target, &self.cc, installed_at, HOST).hash(&mut hasher);
        let cached = cache_directory()
            .map(|cache| cache.join(format!("runtime-{:016x}.o", hasher.finish())));
        if let Some(cached) = cached.as_ref().filter(|path| {
            fs::File::open(path).and_then(|file| file.metadata()).is_ok_and(|file| file.len() > 0)
        }) {
            return Ok((cached.clone(), None));
        }

        let scratch = Scratch::new()?;
        let source = scratch.join("runtime.c");
        let object = scratch.join("runtime.o");
        files::write(&source, SOURCE)?;
        let mut command = Command::new(&self.cc);
        command
            .args(["-O2", "-fPIE", "-c"])
            .args(target.compile_flags(HOST))
            .args((runtime == Runtime::WithC).then_some("-DOAT_WITH_C"));
        command.arg(&source).arg("-o").arg(&object);
        self.run(command, &scratch, Default::default())?;

        let keep = |cached: &PathBuf| {
            cached
                .parent()
                .map_or(Ok(()), fs::create_dir_all)
                .and_then(|()| files::install(&object, cached))
        };
        Ok(match cached.filter(|cached| keep(cached).is_ok()) {
            Some(cached) => (cached, None),
            None => (object, Some(scratch)),
        })
    }
}
