//! Runs every test file through `oatc test`, in every way that a program can be run.

use crate::support::{Folder, has, run};

const ALL: &str = "$R/tests/cases $R/tests/programs $R/examples";

fn passes(flags: &str) {
    Folder::new()
        .oatc(&format!("test --quiet --timeout 60 {flags}"))
        .exits(0)
        .shows(" passed, 0 failed");
}

#[test]
fn at_o0() {
    passes(&format!("-O0 {ALL}"));
}

#[test]
fn at_o2() {
    passes(&format!("-O2 {ALL}"));
}

#[test]
fn as_llvmlite() {
    passes(&format!("--ir=lite {ALL}"));
}

#[test]
fn interpreted() {
    passes(&format!("--interpret {ALL}"));
}

#[test]
fn golden_files() {
    passes("$R/tests/golden");
}

#[test]
fn by_opt_and_llc_where_there_is_no_clang() {
    if has("opt") && has("llc") {
        let folder = Folder::new();
        let path = folder.only_tools(&["opt", "llc", "cc", "as", "ld"]);
        let oatc = |line| run(folder.prepare(line).env("PATH", &path).env_remove("OATC_CLANG"));
        oatc("run -v $R/examples/hello.oat")
            .exits(0)
            .prints("Hello, world!\n")
            .says("/opt -O2")
            .says("/llc -O2");
        oatc("test --quiet $R/tests/programs/regressions $R/tests/programs/optimizer $R/tests/cases/trap").exits(0);
        oatc("build $R/examples/hello.oat --emit=asm -O0 -o -").exits(0).shows("program:");
    }
}
