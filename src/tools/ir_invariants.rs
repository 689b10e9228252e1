//! States what must hold for any text that is read as IR. The fuzzer and a property test both use it.

use std::io::sink;

use super::{explain, interpret_ir};
use crate::base::source::Source;
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::read::read;

/// Nothing panics, each message renders, and what is valid is printed as text that reads the same.
pub fn hold_for_ir(bytes: &[u8]) {
    let source = Source::new("fuzz.ll", bytes);
    let reading = read(&source);
    assert!(reading.has_meaning || reading.first_error().is_some());
    for diagnostic in &reading.diagnostics {
        let text = diagnostic.render(&source);
        assert!(
            text.contains("fuzz.ll:") && text.len() < 8_000 && !text.contains('\x1b'),
            "{text}"
        );
        assert!(!diagnostic.to_json(&source).contains('\n'));
    }
    if let Ok(graphs) = explain::ir::select(&source, &reading.module, None, None) {
        assert!(explain::dot::of_ir(&graphs).contains("subgraph"));
        assert!(explain::ir::page(&source, &graphs, &reading.diagnostics).contains("<svg"));
    }
    if reading.has_meaning {
        let settings = interpret_ir::Settings {
            fuel: Some(2_000),
            memory_bytes: Some(1 << 20),
            ..Default::default()
        };
        let ran = interpret_ir::run(&source, &reading.module, &settings, &mut sink(), &mut sink());
        if let Err(fault) = ran.expect("a sink takes all output").ending {
            assert!(!fault.report(&source).is_empty());
        }
    }
    if !reading.is_refused() {
        let printed = Source::new("printed.ll", Printer::whole(&reading.module));
        let again = read(&printed);
        let text = String::from_utf8_lossy(printed.text());
        assert!(again.first_error().is_none(), "{text}");
        assert_eq!(String::from_utf8_lossy(&Printer::whole(&again.module)), text);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::{Index, select};

    use super::hold_for_ir;

    const SAMPLES: &[&str] = &[
        include_str!("../../tests/ir/all_of_it.ll"),
        include_str!("../../tests/ir/faulty/alloca_in_loop.ll"),
        include_str!("../../tests/ir/faulty/wrong_gep_index.ll"),
    ];

    proptest! {
        #![proptest_config(crate::seeded(300))]

        #[test]
        fn damaged_ir_gets_an_answer(
            sample in select(SAMPLES),
            changes in prop::collection::vec((any::<Index>(), 0..4, any::<Index>()), 0..3),
        ) {
            let mut words: Vec<&str> = sample.split_inclusive([' ', '\n', ',', '*', '(']).collect();
            for (at, how, other) in changes {
                let (at, other) = (at.index(words.len()), other.index(words.len()));
                match how {
                    0 => _ = words.remove(at),
                    1 => words.insert(at, words[other]),
                    2 => words[at] = words[other],
                    _ => words.swap(at, other),
                }
            }
            hold_for_ir(words.concat().as_bytes());
        }
    }
}
