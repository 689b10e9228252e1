//! Tests `oatc check`, `run`, `build` and `explain` on `.ll` files.

use std::fs;

use crate::skipped::has;
use crate::support::{Folder, repository, run};

#[test]
fn faulty_files_read_well() {
    let paths = fs::read_dir(repository("tests/ir/faulty")).unwrap().map(|one| one.unwrap().path());
    let mut paths: Vec<_> = paths.collect();
    paths.sort();
    let folder = Folder::new();
    let mut shown = String::new();
    for path in paths {
        let name = path.file_name().unwrap().to_str().unwrap();
        folder.write(name, fs::read(&path).unwrap());
        let ran = folder.oatc(&format!("run --count --fuel 1000 {name}"));
        shown += &format!("{name} exits with {}:\n{}\n", ran.status.unwrap(), ran.stderr);
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn the_interpreter_needs_no_toolchain_and_agrees_with_clang() {
    let folder = Folder::new();
    let (file, output) = ("$R/tests/ir/all_of_it.ll", "a\"b\\\n255-1223");
    let alone = |line: &str| {
        run(folder.prepare(line).env("PATH", folder.only_tools(&[])).env_remove("OATC_CLANG"))
    };
    // `main` runs 28 instructions, `mix` 13, and `swapped` 2 and four turns of 6.
    assert_eq!(
        alone(&format!("run -q --count {file}")).exits(1).prints(output).stderr,
        "instructions: 67\n"
    );
    alone(&format!("run {file}")).exits(1).prints(output);
    alone(&format!("test --interpret {file}")).exits(0).shows("1 passed, 0 failed\n");

    folder.oatc(&format!("run {file}")).exits(1).prints(output);
    folder.oatc(&format!("build -O2 {file}")).exits(0);
    folder.shell("./all_of_it").exits(1).prints(output);
    folder.oatc(&format!("build --emit=ll {file} -o again.ll")).exits(0);
    folder.oatc("run again.ll").exits(1).prints(output);
}

#[test]
fn arguments_reach_main_and_program() {
    let folder = Folder::new();
    for (name, argv, path) in
        [("main", "i8*", "i64 2"), ("program", "{ i64, [0 x i8*] }", "i32 0, i32 1, i32 2")]
    {
        folder.write(
            "t.ll",
            format!(
                "declare void @print_string(i8*)
             define i64 @{name}(i64 %argc, {argv}* %argv) {{
               %4 = getelementptr {argv}, {argv}* %argv, {path}
               %2 = load i8*, i8** %4
               call void @print_string(i8* %2)
               ret i64 %argc
             }}"
            ),
        );
        // clang refuses those numbers, so it gets a copy with other names.
        for flags in ["", "--interpret"] {
            folder
                .oatc(&format!("run {flags} t.ll -- a 'b c'"))
                .exits(3)
                .prints("b c")
                .says("W0302");
        }
    }
}

#[test]
fn the_courses_c_functions_need_no_file_and_a_byte_order_mark_does_no_harm() {
    let text = "\u{feff}declare void @ll_puts(i8*)
        declare i8* @ll_ltoa(i64)
        declare i8* @ll_strcat(i8*, i8*)
        declare i8* @ll_malloc(i64, i64)
        declare i64 @ll_callback(i64 (i64, i64)*)
        define i64 @sum(i64 %a, i64 %b) {
          %sum = add i64 %a, %b
          ret i64 %sum
        }
        define i64 @main() {
          %n = call i64 @ll_callback(i64 (i64, i64)* @sum)
          %digits = call i8* @ll_ltoa(i64 %n)
          %twice = call i8* @ll_strcat(i8* %digits, i8* %digits)
          call void @ll_puts(i8* %twice)
          %zeros = call i8* @ll_malloc(i64 2, i64 8)
          call void @ll_puts(i8* %zeros)
          ret i64 %n
        }";
    let folder = Folder::with("t.ll", text);
    for flags in ["", "--interpret"] {
        folder.oatc(&format!("run {flags} t.ll")).exits(38).prints("3838\n\n");
    }
    folder.oatc("fmt t.ll").exits(2).says("it is IR, and not Oat");
}

#[test]
fn a_test_that_clang_refuses_only_for_its_order_still_runs() {
    let text = "define i64 @main() {\n  %p = alloca %t\n  ret i64 3\n}\n%t = type { i64 }\n";
    let expecting =
        |status| Folder::with("t.ll", format!("{text}; test\n; exit = {status}\n; end\n"));
    expecting(3).oatc("test -q t.ll").exits(0).prints("1 passed, 0 failed\n");
    expecting(4).oatc("test -q t.ll").exits(1).shows("exited with status 3, not 4");
}

#[test]
fn what_is_not_read_is_left_to_clang() {
    let text = "define i32 @main() {\n  %x = fptosi double 7.5 to i32\n  ret i32 %x\n}\n";
    let folder = Folder::with("t.ll", format!("{text}; test\n; exit = 7\n; end\n"));
    assert_eq!(folder.oatc("check --message-format=json t.ll").exits(1).diagnostics().len(), 1);
    assert_eq!(folder.oatc("run t.ll").exits(7).stderr, "");
    folder.oatc("run --interpret t.ll").says("does not read floating point");
    folder.oatc("test -q --strict --interpret t.ll").exits(0).prints("1 passed, 0 failed\n");
}

#[test]
fn a_faulty_function_is_drawn_and_its_names_stay_text() {
    let name = "\"<script>\\ &lt;\"";
    let text = format!(
        "define void @{name}(i1 %c) {{\n  br i1 %c, label %{name}, label %b\n{name}:\n  ret i64 1\nb:\n  ret void\n}}\n"
    );
    let folder = Folder::with("t.ll", text + "define void @g() {\n  ret void\n}\n");
    let page = folder.oatc("explain t.ll --format=html").exits(1).shows("error E0301").stdout;
    assert_eq!((page.matches("<script").count(), page.matches("class=\"block\"").count()), (1, 4));
    folder
        .oatc("explain t.ll --function @g")
        .prints("define void @g()\nentry -> (end)\n  ret void\n");
    folder.oatc("explain t.ll --line 40").exits(2).says("line 40 is in no function");
    folder.oatc("explain t.ll --line 3 --format=dot -o t.dot").exits(1);
    if has("dot") {
        let plain = folder.shell("dot -Tplain t.dot").exits(0).stdout;
        assert_eq!([plain.matches("\nnode ").count(), plain.matches("\nedge ").count()], [3, 2]);
    }
}
