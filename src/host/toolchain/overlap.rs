//! Builds a small program with one start of clang fewer to wait for. To compile and link, clang starts a
//! second clang, and each start is about a sixth of the whole wait. Here one clang only compiles, while
//! another, on another core, says how it would run the linker. oatc then runs the linker itself.

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{BuildError, Product, ToolFlags, Toolchain};
use crate::host::files::{Context, Scratch};

impl Toolchain {
    /// Gives the tools' warnings, or nothing if the build must be done in the ordinary way.
    pub(super) fn build_overlapped(
        &self,
        flags: ToolFlags,
        ir: &Path,
        scratch: &Scratch,
        output: &Path,
    ) -> Result<Option<Vec<u8>>, BuildError> {
        if self.llvm.is_some() {
            return Ok(None);
        }
        // clang plans nothing for a file that is not there.
        let object = scratch.join("program.o");
        File::create(&object).cannot("write", &object)?;
        let [mut compile, mut plan] = [self.command(flags), self.command(flags)];
        ToolFlags { product: Product::Object, ..flags }.add_product(compile.arg(ir), &object);
        flags.add_product(plan.arg("-###").arg(&object), output);
        let (compiled, planned) = std::thread::scope(|scope| {
            let plan = || self.run(plan, &Scratch::new().ok()?, flags.limits).ok();
            let planning = std::thread::Builder::new().spawn_scoped(scope, plan);
            let compiled = self.run(compile, scratch, flags.limits);
            (compiled, planning.ok().and_then(|thread| thread.join().ok()).flatten())
        });
        let warnings = compiled?;
        let link = planned.and_then(|said| only_command(&said, output));
        let linked = link.and_then(|link| self.run(link, scratch, flags.limits).ok());
        Ok(linked.map(|more| [warnings, more].concat()))
    }
}

/// `clang -###` writes each command on a line that starts with a space, with its words in quotes.
fn only_command(said: &[u8], output: &Path) -> Option<Command> {
    let mut lines = str::from_utf8(said).ok()?.lines().filter(|line| line.starts_with(" \""));
    let (Some(line), None) = (lines.next(), lines.next()) else { return None };
    let words: Vec<OsString> = shell_words::split(line).ok()?.into_iter().map(Into::into).collect();
    let mut command = Command::new(quicker_linker(Path::new(words.first()?)));
    command.args(&words[1..]);
    words.iter().any(|word| word == output).then_some(command)
}

/// Binutils often has a second linker, gold, which takes the same options and needs 40% less time. If it
/// fails, the program is built in the ordinary way.
fn quicker_linker(linker: &Path) -> PathBuf {
    let gold = linker.with_file_name("ld.gold");
    if linker.ends_with("ld") && gold.is_file() { gold } else { linker.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gold_stands_in_only_for_the_ld_beside_it() {
        let folder = Scratch::new().unwrap();
        let [ld, lld, gold] = ["ld", "ld.lld", "ld.gold"].map(|name| folder.join(name));
        assert_eq!(quicker_linker(&ld), ld);
        File::create(&gold).unwrap();
        assert_eq!([quicker_linker(&ld), quicker_linker(&lld)], [gold, lld]);
    }
}
