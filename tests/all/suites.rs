//! Runs every test file through `oatc test`, in every way that a program can be run.

use crate::skipped::has;
use crate::support::{Folder, all_passed, run};

const ALL: &str = "$R/tests/cases $R/tests/programs $R/examples";

fn passes(flags: &str, folders: &str) {
    let line = format!("test --quiet --timeout 60 {flags} {folders}");
    Folder::new().oatc(&line).exits(0).prints(&all_passed(folders));
}

#[test]
fn at_o0() {
    passes("-O0", ALL);
}

#[test]
fn at_o2() {
    passes("-O2", ALL);
}

#[test]
fn as_llvmlite() {
    passes("--ir=lite", ALL);
}

#[test]
fn interpreted() {
    passes("--interpret", ALL);
}

#[test]
fn golden_files() {
    passes("", "$R/tests/golden");
}

#[test]
#[ignore = "long"]
fn by_opt_and_llc_where_there_is_no_clang() {
    if has("opt") && has("llc") {
        let folder = Folder::new();
        let path = folder.only_tools(&["opt", "llc", "cc", "as", "ld"]);
        let oatc =
            |line: &str| run(folder.prepare(line).env("PATH", &path).env_remove("OATC_CLANG"));
        oatc("run -v $R/examples/hello.oat")
            .exits(0)
            .prints("Hello, world!\n")
            .says("/opt -O2")
            .says("/llc -O2");
        let folders =
            "$R/tests/programs/regressions $R/tests/programs/optimizer $R/tests/cases/trap";
        oatc(&format!("test --quiet {folders}")).exits(0).prints(&all_passed(folders));
        oatc("build $R/examples/hello.oat --emit=asm -O0 -o -").exits(0).shows("program:");
    }
}
