//! Tests `oatc explain`. How its page behaves is tested in `tests/browser`.

use crate::skipped::has;
use crate::support::{Folder, in_program, programs, run};

const DERIVATION: &str = "$R/tests/cases/run/lecture_derivation.oat";
const BRANCH: &str = "$R/tests/cases/run/lecture_branch.oat";
const HOSTILE: &str = r#"print_string("</script><!-- \" \\ % _ { $ & # ^ ~ é");"#;

fn explained(lines: &[String]) -> String {
    let show = |line: &String| {
        format!(
            "$ oatc explain {}\n{}\n",
            line.replace("$R/", ""),
            Folder::new().oatc(&format!("explain {line}")).stdout
        )
    };
    lines.iter().map(show).collect()
}

#[test]
fn the_lectures_derivation() {
    insta::assert_snapshot!(explained(
        &["", "--translation", "--line 4 --ascii --width 120", "--format=latex"]
            .map(|flags| format!("{DERIVATION} {flags}"))
    ));
}

#[test]
fn the_lectures_branch() {
    let views = ["--function pick", "--line 3 --translation", "--function pick --format=dot"];
    let eager = views[1..].iter().map(|view| format!("{view} --bool-ops=eager"));
    insta::assert_snapshot!(explained(
        &views
            .map(String::from)
            .into_iter()
            .chain(eager)
            .map(|flags| format!("{BRANCH} {flags}"))
            .collect::<Vec<_>>()
    ));
}

#[test]
fn subtyping_and_failing_premises_are_shown() {
    let files = [
        "reject/parameters_are_contravariant.oat --line 8",
        "reject/int_condition.oat",
        "reject/parameter_redeclared.oat",
        "reject/missing_return.oat",
    ];
    insta::assert_snapshot!(explained(
        &files.map(|file| format!("$R/tests/cases/{file} --width 110"))
    ));
}

#[test]
fn the_premise_that_fails_is_the_outer_calls() {
    let folder = Folder::with(
        "t.oat",
        in_program("print_int(length_of_string(string_of_int(string_of_int(1), 2)));"),
    );
    let outline = folder.oatc("explain t.oat --line 2 --width 150").exits(1).stdout;
    let marked = outline.lines().position(|line| line.contains('✗')).unwrap();
    assert!(
        outline
            .lines()
            .nth(marked + 2)
            .unwrap()
            .contains("string_of_int(string_of_int(1), 2) : string"),
        "{outline}"
    );
}

#[test]
#[ignore = "long"]
fn every_program_can_be_explained_within_the_width() {
    let folder = Folder::new();
    for path in ["tests/cases/run", "tests/cases/accept", "tests/cases/reject", "tests/cases/v1"]
        .into_iter()
        .flat_map(programs)
    {
        let text = std::fs::read_to_string(&path).unwrap();
        let edition = if text.contains("std = \"v1\"") { "--std=v1" } else { "" };
        let explain = |flags| {
            folder
                .write("t.oat", &text)
                .oatc(&format!("explain t.oat {edition} {flags}"))
                .exits(text.contains("\nreject = ").into())
                .stdout
        };
        let drawn = explain("--ascii --width 60") + &explain("--ascii --width 60 --translation");
        assert!(drawn.is_ascii() && drawn.lines().all(|line| line.len() <= 60), "{drawn}");
        assert_eq!(
            drawn.contains("FAILS"),
            text.contains("reject = \"type\""),
            "{}\n{drawn}",
            path.display()
        );
        assert_eq!(explain("--format=html").contains("<section>"), !drawn.is_empty());
    }
}

#[test]
fn a_part_that_is_not_there_is_an_error() {
    Folder::new()
        .oatc(&format!("explain {BRANCH} --function pik"))
        .exits(2)
        .says("did you mean `pick`?");
    Folder::new()
        .oatc(&format!("explain {BRANCH} --line 6"))
        .exits(2)
        .says("line 6 is in no declaration");
}

#[test]
fn program_text_stays_text() {
    let folder = Folder::with(
        "<i>.oat",
        in_program(&format!("{HOSTILE}\nvar a_b = new int[]{{{}0}};", "1,".repeat(400))),
    );
    let explain = |format: &str| {
        folder
            .oatc(&format!("explain -q '<i>.oat' --translation --format={format} -o out.{format}"))
            .exits(0)
    };
    explain("html");
    let page = folder.read("out.html");
    assert!(
        page.matches("</script>").count() == 1
            && !page.contains("<!--")
            && !page.contains("<i>")
            && page.contains("&lt;/script&gt;")
    );
    assert!(!page.contains("http") && !page.contains(" src="));
    if has("dot") {
        explain("dot");
        assert_eq!(
            run(folder.command("dot").args(["-Tsvg", "out.dot"]))
                .exits(0)
                .shows("%a_b.addr")
                .stderr,
            ""
        );
    }
    if has("pdflatex") && has("pdftotext") {
        explain("latex");
        folder
            .shell("pdflatex -halt-on-error out.latex && pdftotext out.pdf -")
            .exits(0)
            .shows(r#"</script><!-- \" \\ % _ { $ & # ^ ~"#);
        folder
            .oatc(r"lambda --derivation=latex --closures -e '(\x_1. \y. x_1) 1' -e 'y'")
            .exits(1)
            .shows(r"\Downarrow")
            .shows(r"\fails{");
        folder.shell(r"$OATC lambda --derivation=latex --closures -e '(\x_1. \y. x_1) 1' > l.tex && pdflatex -halt-on-error l.tex").exits(0);
    }
}

/// A unit test in `rules.rs` makes sure that the page has every typing rule.
#[test]
fn each_rule_explains_itself_with_true_examples() {
    let page = std::fs::read_to_string(crate::support::repository("docs/rules.md")).unwrap();
    let folder = Folder::new();
    for section in page.split("\n## ").skip(2) {
        let (rule, _) = section.split_once(':').unwrap();
        let example = |heading: &str| {
            let (_, rest) = section.split_once(&format!("{heading}:\n\n```oat\n"))?;
            Some(folder.write("t.oat", rest.split_once("```").unwrap().0))
        };
        if let Some(wrong) = example("Wrong") {
            // A message names the typing rule that needed the subtype.
            let named = if rule.starts_with("SUB_") { "TYP_RETT" } else { rule };
            wrong.oatc("check t.oat").exits(1).says(&format!("rule: {named}\n"));
        }
        let derived = example("Right").unwrap().oatc("explain -q --width 300 t.oat").exits(0);
        // Each declaration has a tree of its own, so no tree ends in the rule for a program.
        assert!(rule == "TYP_PROG" || derived.stdout.contains(&format!(" {rule}")), "{rule}");
        folder
            .oatc(&format!("explain {rule}"))
            .exits(0)
            .shows(&format!("─ {rule}\n"))
            .shows("Right");
        assert!(
            folder
                .oatc(&format!("explain --ascii {}", rule.to_lowercase()))
                .exits(0)
                .stdout
                .is_ascii()
        );
    }
    folder.oatc("explain TYP_WHLIE").exits(2).says("did you mean `TYP_WHILE`?");
}

#[test]
fn a_wide_number_in_llvmlite_has_its_own_instructions() {
    let folder = Folder::with("t.oat", "int f(int x) { return 5000000000 + x; }");
    let text = folder.oatc("explain t.oat --translation --ir=lite").exits(0).stdout;
    let (literal, local) = text.split_once("TYP_INT").unwrap().1.split_once("TYP_LOCAL").unwrap();
    assert!(
        literal.contains("(i64, %add.1, stream)") && literal.contains("shl i64 1, 32"),
        "{text}"
    );
    assert!(!local.contains("shl"), "{text}");
}
