//! Compiles the C runtime, whose source is built into oatc. The object file is kept in the user's
//! cache, so each C compiler does this only once.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::PoisonError;
use std::{env, fs, io};

use super::target::Target;
use super::{HOST, Toolchain};
use crate::host::files::{self, Context, Scratch, failure};

macro_rules! runtime_files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../runtime/", $name)))),*] };
}

/// The runtime as one file: `runtime.c`, with each of its parts in the place of its `#include`.
pub fn source() -> String {
    let [(_, whole), parts @ ..] = runtime_files![
        "runtime.c",
        "output.c",
        "errors.c",
        "pages.c",
        "arena.c",
        "spans.c",
        "literals.c",
        "collector.c",
        "allocator.c",
        "builtins.c",
        "names.c",
        "convention.c",
        "interop.c",
        "stack.c",
        "start.c"
    ];
    let mut text = whole.to_owned();
    for (name, part) in parts {
        text = text.replacen(&format!("\n#include \"{name}\""), &format!("\n{part}"), 1);
    }
    text
}

/// Which variant of the runtime to link.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Runtime {
    Alone,
    /// The variant that shares standard output with other C code, and gives way to its functions.
    WithC,
}

/// An object file that is ready. It is held in memory, so nothing that happens to the cache matters.
pub struct RuntimeObject {
    runtime: Runtime,
    target: Target,
    bytes: Vec<u8>,
}

/// The folder for files that only save time, and can be removed at any moment.
pub fn cache_directory() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let shared = || variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
    std::path::absolute(variable("OATC_CACHE_DIR").or_else(|| Some(shared()?.join("oatc")))?).ok()
}

impl Toolchain {
    /// Writes the runtime's object file in `scratch`, and gives its path.
    pub fn write_runtime(
        &self,
        runtime: Runtime,
        target: Target,
        scratch: &Scratch,
    ) -> io::Result<PathBuf> {
        if !target.runs_on(HOST) {
            return failure("the assembly is for x86-64, which this machine cannot run");
        }
        let mut ready = self.runtimes.lock().unwrap_or_else(PoisonError::into_inner);
        let known =
            ready.iter().position(|object| object.runtime == runtime && object.target == target);
        let position = known.unwrap_or(ready.len());
        if known.is_none() {
            ready.push(RuntimeObject {
                runtime,
                target,
                bytes: self.find_or_compile(runtime, target)?,
            });
        }
        let path = scratch.join("runtime.o");
        fs::write(&path, &ready[position].bytes).cannot("write", &path)?;
        Ok(path)
    }

    fn find_or_compile(&self, runtime: Runtime, target: Target) -> io::Result<Vec<u8>> {
        let installed_at = fs::metadata(&self.cc).and_then(|compiler| compiler.modified()).ok();
        let key = hash((source(), runtime, target, &self.cc, installed_at, HOST));
        let cached =
            cache_directory().map(|cache| cache.join(format!("runtime-{key:016x}.summed.o")));
        if let Some(object) = cached.as_deref().and_then(|path| read_cached(path, key)) {
            return Ok(object);
        }
        let object = self.compile_runtime(runtime, target)?;
        if let Some(path) = cached {
            // Without a cache, oatc is only slower.
            _ = path.parent().map(fs::create_dir_all);
            _ = files::write(&path, [&object[..], &checksum(key, &object)].concat());
        }
        Ok(object)
    }

    fn compile_runtime(&self, runtime: Runtime, target: Target) -> io::Result<Vec<u8>> {
        let scratch = Scratch::new()?;
        let source = scratch.join("runtime.c");
        let object = scratch.join("runtime.o");
        files::write(&source, self::source())?;
        let mut command = Command::new(&self.cc);
        command
            .args(["-O2", "-fPIE", "-c"])
            .args(target.compile_flags(HOST))
            .args(target.is_watched_on(HOST).then_some("-DOAT_CHECKS_CONVENTION"))
            .args((runtime == Runtime::WithC).then_some("-DOAT_WITH_C"));
        command.arg(&source).arg("-o").arg(&object);
        self.run(command, &scratch, Default::default())?;
        fs::read(&object).cannot("read what was compiled by", &self.cc)
    }
}

/// A cached file is the object and then its checksum. A damaged one is as good as none.
fn read_cached(path: &Path, key: u64) -> Option<Vec<u8>> {
    let bytes = fs::read(path).ok()?;
    let (object, sum) = bytes.split_last_chunk()?;
    (*sum == checksum(key, object)).then(|| object.to_vec())
}

fn checksum(key: u64, object: &[u8]) -> [u8; 8] {
    hash((key, object)).to_le_bytes()
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
