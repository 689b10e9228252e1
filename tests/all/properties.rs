//! Tests the lexer, the parser and the checker on random text that is nearly Oat.

use std::fs;
use std::sync::LazyLock;

use oatc::{Edition, Source};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::invariants;
use crate::support::programs;

const WORDS: &str = "bool else false for global if if? int length new null return string struct true var void while \
    ( ) [ ] { } , ; . ? -> = ! ~ * + - << >> >>> < <= > >= == != & | [&] [|] x program S 1 0x \"s\" \" /* */ // ++ && : / ' é \\ break";

static SAMPLES: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| {
    let token =
        regex_lite::Regex::new(r#""(\\.|[^"\\])*"|/\*(?s:.*?)\*/|\[[&|]\]|if\?|\w+|->|[<>=!]+|\S"#)
            .unwrap();
    let texts = ["tests/cases/run", "tests/cases/v1"]
        .into_iter()
        .flat_map(programs)
        .map(|path| fs::read_to_string(path).unwrap());
    let texts = texts.filter(|text| text.matches("/*").count() == 1);
    texts
        .map(|text| token.find_iter(&text).map(|found| found.as_str().to_owned()).collect())
        .collect()
});

fn word() -> impl Strategy<Value = &'static str> {
    select(WORDS.split_whitespace().collect::<Vec<_>>())
}

fn codes(text: &str) -> Vec<&'static str> {
    oatc::check(&Source::new("t", text), Edition::V2)
        .diagnostics()
        .iter()
        .map(oatc::Diagnostic::code)
        .collect()
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(341), failure_persistence: None, max_global_rejects: 5000, ..Config::default() })]

    #[test]
    fn any_bytes_get_an_answer(bytes: Vec<u8>) {
        invariants::hold_for(&bytes);
    }

    #[test]
    fn any_tokens_get_an_answer(words in prop::collection::vec(word(), 0..40), is_in_function: bool) {
        invariants::hold_for(format!("{}{}", if is_in_function { "int f() { " } else { "" }, words.join(" ")).as_bytes());
    }

    #[test]
    #[ignore = "long"]
fn a_damaged_program_gets_an_answer(sample: Index, changes in prop::collection::vec((any::<Index>(), 0..4, word(), any::<Index>()), 1..4)) {
        let mut tokens = sample.get(&SAMPLES).clone();
        for (at, how, word, other) in changes {
            let at = at.index(tokens.len());
            match how {
                0 => _ = tokens.remove(at),
                1 => tokens.insert(at, word.to_owned()),
                2 => tokens[at] = word.to_owned(),
                _ => tokens[at] = other.get(&tokens).clone(),
            }
        }
        invariants::hold_for(tokens.join(" ").as_bytes());
    }

    #[test]
    fn what_separates_tokens_does_not_matter(sample: Index, gap in select(&["\n", "\r\n", "\t", " /* /* ; */ \" */ "])) {
        let tokens = sample.get(&SAMPLES);
        let verdict = |gap| codes(&tokens.join(gap)).iter().any(|code| code.starts_with('E'));
        prop_assert_eq!(verdict(gap), verdict(" "));
    }

    #[test]
    fn a_missing_semicolon_is_one_error(sample: Index, which: Index) {
        let mut tokens = sample.get(&SAMPLES).clone();
        prop_assume!(codes(&tokens.join(" ")).is_empty());
        let ends: Vec<usize> = (1..tokens.len()).filter(|&at| tokens[at - 1] == ";" && ["var", "return"].contains(&tokens[at].as_str())).collect();
        prop_assume!(!ends.is_empty());
        tokens[which.get(&ends) - 1] = "\n".to_owned();
        prop_assert_eq!(codes(&tokens.join(" ")), ["E0002"]);
    }
}
