//! Asks questions all over whole programs, and over each of them as it was while it was being typed.

use super::*;
use crate::base::diagnostic::edited;
use crate::compiler::analysis::check;
use crate::compiler::options::Options;
use crate::compiler::syntax::token::Token;
use crate::tools::generate::{self, Request};

/// `OATC_SWEEP` may name a folder of more programs.
#[expect(clippy::disallowed_methods)]
fn programs() -> Vec<String> {
    let generated = [(1, Edition::V1), (2, Edition::V2)].map(|(seed, edition)| {
        generate::test_file(Request { seed, size: 15, edition, ..Request::default() }).unwrap()
    });
    let written = [
        include_str!("../../../../examples/avl_map.oat"),
        include_str!("../../../../examples/calculator.oat"),
    ];
    let more = std::env::var_os("OATC_SWEEP")
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(folder).unwrap());
    let more = more.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap());
    written.map(str::to_owned).into_iter().chain(generated).chain(more).collect()
}

#[test]
fn every_name_refers_to_a_declaration_of_that_name() {
    for text in programs() {
        let snapshot = checked(&text);
        let names = snapshot
            .tokens_from(0)
            .filter(|one| matches!(one.token, Token::Name | Token::StructName));
        assert_eq!(names.clone().count(), snapshot.references.names.len());
        for name in names {
            let Reference { span, entity, .. } = snapshot.reference_at(name.span.start).unwrap();
            let declared = snapshot.declaration(entity).map(|span| &text[span.range()]);
            assert_eq!((span, snapshot.name(entity)), (name.span, &text[span.range()]));
            assert!(
                declared == Some(snapshot.name(entity)) || matches!(entity, Entity::Builtin(_))
            );
        }
    }
}

/// The IR of each function, with each word replaced by a number that says where it first appears.
fn meaning(text: &[u8], edition: Edition) -> Vec<usize> {
    let source = Source::new("t.oat", text);
    let mut ir = Vec::new();
    check(&source, edition).checked().unwrap().write_llvm(&Options::default(), &mut ir).unwrap();
    let ir = String::from_utf8_lossy(&ir);
    let functions = ir.split("\ndefine ").skip(1).map(|rest| rest.split("\n}").next().unwrap());
    let numbered = |function: &str| {
        let mut words = indexmap::IndexSet::new();
        let split = function.split([' ', ',', '(', ')', '\n', '*', ':']);
        let bare = split.map(|word| {
            if word.ends_with(|c: char| c.is_ascii_digit()) {
                word.trim_start_matches('%')
            } else {
                word
            }
        });
        bare.map(|word| words.insert_full(word).0).collect::<Vec<_>>()
    };
    functions.flat_map(numbered).collect()
}

#[test]
#[ignore = "long"]
fn a_rename_to_any_name_in_the_file_keeps_the_ir_or_is_refused() {
    let (mut done, mut refused) = (0, 0);
    for text in programs() {
        let snapshot = checked(&text);
        let before = meaning(text.as_bytes(), snapshot.dialect.edition);
        let declared: Vec<_> =
            snapshot.references.names.iter().filter(|one| one.role == Role::Declaration).collect();
        for (index, one) in declared
            .iter()
            .enumerate()
            .step_by(3)
            .filter(|(_, one)| snapshot.name(one.entity) != "program")
        {
            let fresh =
                if matches!(one.entity, Entity::Struct(_)) { "Fresh_name" } else { "fresh_name" };
            let other =
                |step: usize| snapshot.name(declared[(index + step) % declared.len()].entity);
            for new in [fresh, other(1), other(7 * index + 3)] {
                let Ok(edits) = snapshot.rename(one.span.start, new) else {
                    assert_ne!(new, fresh);
                    refused += 1;
                    continue;
                };
                let after = edited(&snapshot.source, &edits);
                assert!(
                    meaning(&after, snapshot.dialect.edition) == before,
                    "{}",
                    String::from_utf8_lossy(&after)
                );
                done += 1;
            }
        }
    }
    assert!(done > 60 && refused > 15, "{done} {refused}");
}

/// The line is cut off after a token, and the cursor is where the next one would go. The answers
/// should be those of the whole program at that place.
#[test]
#[ignore = "long"]
fn a_half_typed_line_gets_the_answers_of_the_whole_one() {
    let (mut asked, mut missed) = (0, 0);
    for text in programs() {
        let whole = checked(&text);
        let settings = Settings { edition: Some(whole.dialect.edition), ..Settings::default() };
        for name in whole.references.names.iter().filter(|one| one.role != Role::Declaration) {
            let cursor = name.span.start;
            let entity = name.entity;
            if whole.function_at(cursor).is_none()
                || matches!(entity, Entity::Struct(_) | Entity::Builtin(_))
            {
                continue;
            }
            assert!(
                offered(&whole, cursor).contains(&whole.name(entity)),
                "{}",
                &text[..cursor as usize]
            );
            let line = whole.source.line_span(whole.source.line_of(cursor));
            let cut = format!("{}{}", &text[..cursor as usize], &text[line.end as usize..]);
            let cut = Snapshot::new(Source::new("t.oat", cut), settings);
            let answers = |snapshot: &Snapshot| {
                let mut words = offered(snapshot, cursor);
                // A struct literal lacks more fields once the rest of it is gone.
                words.retain(|&word| {
                    name.role != Role::Write
                        || !matches!(entity, Entity::Field(..))
                        || word == whole.name(entity)
                });
                words.sort_unstable();
                let call =
                    snapshot.call_help(cursor).map(|help| (help.signature.label, help.argument));
                (words.join(" "), call)
            };
            asked += 1;
            if answers(&cut) != answers(&whole) {
                missed += 1;
                println!(
                    "{}\n  {:?}\n  {:?}",
                    &text[line.start as usize..cursor as usize],
                    answers(&cut),
                    answers(&whole)
                );
            }
        }
    }
    println!("{missed} of {asked} differ");
    assert!(asked > 500 && missed * 100 <= asked);
}

#[test]
fn no_question_fails_anywhere_in_a_damaged_program() {
    for (seed, text) in programs().into_iter().enumerate() {
        let tokens: Vec<_> = checked(&text).tokens_from(0).collect();
        for (index, lost) in tokens.iter().enumerate().skip(seed % 23).step_by(23) {
            let rest = [&text[lost.span.end as usize..], "", "\"", "} }"][index % 4];
            let damaged = checked(&format!("{}{rest}", &text[..lost.span.start as usize]));
            let length = damaged.source.text().len() as u32;
            for cursor in lost.span.start.saturating_sub(12)..length.min(lost.span.end + 12) + 1 {
                let spans = [
                    damaged.hover(cursor).map(|one| one.span),
                    damaged.name_to_rename(cursor).ok().map(|one| one.span),
                ];
                assert!(
                    spans
                        .into_iter()
                        .flatten()
                        .all(|span| span.start <= cursor && cursor <= span.end)
                );
                assert!(damaged.completions(cursor).iter().all(|one| !one.word.is_empty()));
                assert!(
                    damaged.call_help(cursor).is_none_or(|help| help.signature.label.is_ascii())
                );
            }
            for one in damaged.outline() {
                assert!(
                    one.whole.start <= one.name_span.start && one.name_span.end <= one.whole.end
                );
            }
        }
    }
}

/// An editor's file is parsed in small pieces, and `oatc check` parses one of this size whole.
#[test]
#[ignore = "long"]
fn the_errors_are_those_of_the_command() {
    let facts = |diagnostics: &[Diagnostic]| {
        let fact = |one: &Diagnostic| {
            format!("{} {:?} {:?} {:?}", one.message, one.primary, one.secondary, one.edits)
        };
        diagnostics.iter().map(fact).collect::<Vec<_>>()
    };
    let slips = ["", "", "\n", "}", "{", "(", "\"", "/*", "++", ".\n", " X = ", ";\nint "];
    for (seed, text) in programs().into_iter().enumerate() {
        let whole = checked(&text);
        let settings = Settings { edition: Some(whole.dialect.edition), ..Settings::default() };
        let tokens: Vec<_> = whole.tokens_from(0).collect();
        for index in (seed % 23..tokens.len()).step_by(23) {
            let mut damaged = text.clone();
            let mut places = vec![index, (index * 37) % tokens.len()];
            places.truncate(1 + index % 2);
            places.sort_unstable();
            places.dedup();
            for &place in places.iter().rev() {
                damaged.replace_range(
                    tokens[place].span.range(),
                    slips[(index + place / 3) % slips.len()],
                );
            }
            let snapshot = Snapshot::new(Source::new("t.oat", &*damaged), settings);
            let command = check(&snapshot.source, whole.dialect.edition);
            assert_eq!(facts(&snapshot.diagnostics), facts(command.diagnostics()), "{damaged}");
        }
    }
}
