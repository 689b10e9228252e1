//! Recognises a file that was written for an edition of Oat from before v1 and v2. Course
//! repositories still hold such files, and their errors make sense only once one knows that.

use super::lexer::{Lexeme, lex};
use super::token::Token::{self, *};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Source;
use crate::compiler::options::Edition;

const OF_2017: &str = "this file looks like the Oat of 2017, in which a global's literal had no \
    `new`, and `T null` had the type `T`; today that literal needs `new`, and that type is `T?`";
/// A beginner uses null in the same way, so this does not claim that the file is old.
const NULL_OF_2017: &str = "in the edition of 2017, `T null` had the type `T`; a file from that \
    year now needs `T?` wherever it keeps a null";
const BEFORE_2017: &str = "this file looks like an edition of Oat from before 2017, which had \
    `int x = 1;`, a bare `null`, `{1, 2}` and classes; oatc reads only the later editions";

/// A C programmer's slip or two does not make a file an old one.
const DECLARATIONS_THAT_TELL: usize = 3;

/// How many bytes may lie between `global` and the `{` of its value.
const LONGEST_HEADER: usize = 400;

/// The note for a `source` with these `errors`, if it is plainly of an earlier edition.
pub fn note(source: &Source, errors: &[Diagnostic]) -> Option<&'static str> {
    let all = || lex(source.text(), Edition::V2);
    if all().any(|one| matches!(one.token, Var | Global | Struct)) {
        note_for_2017(source, errors)
    } else {
        note_for_earlier(source, &all().collect::<Vec<_>>())
    }
}

fn note_for_2017(source: &Source, errors: &[Diagnostic]) -> Option<&'static str> {
    // One error may have several nulls as its labels.
    let misuses =
        errors.iter().filter(|one| matches!(one.code, Code::Mismatch | Code::NotComparable));
    let labels = misuses.flat_map(|error| [&error.primary].into_iter().chain(&error.secondary));
    let misuses_null =
        labels.filter(|label| source.bytes(label.span).ends_with(b" null")).count() > 1;
    // An editor asks at every key, so the whole file is read only if some part of it gives cause.
    let tokens_of = |text| lex(text, Edition::V2).map(|one| one.token);
    let near = |at: usize| &source.text()[at..source.text().len().min(at + LONGEST_HEADER)];
    let mut globals = memchr::memmem::find_iter(source.text(), "global");
    if !misuses_null && !globals.any(|at| is_global_without_new(tokens_of(near(at)))) {
        return None;
    }

    let tokens: Vec<Token> = tokens_of(source.text()).collect();
    let has = |token| tokens.contains(&token);
    let is_beyond_v1 = has(Struct) || tokens.windows(2).any(|pair| pair == [CloseParen, Arrow]);
    if !is_beyond_v1 || has(Question) || has(IfNotNull) {
        None
    } else if (0..tokens.len()).any(|at| is_global_without_new(tokens[at..].iter().copied())) {
        Some(OF_2017)
    } else {
        misuses_null.then_some(NULL_OF_2017)
    }
}

fn note_for_earlier(source: &Source, lexemes: &[Lexeme]) -> Option<&'static str> {
    let tokens: Vec<Token> = lexemes.iter().map(|lexeme| lexeme.token).collect();
    let has_word = |word: &str| lexemes.iter().any(|one| source.bytes(one.span) == word.as_bytes());
    let declarations = tokens.windows(3).filter(|three| {
        matches!(three, [Int | Bool | String | StructName | CloseBracket | Question, Name, Assign])
    });
    let declarations = declarations.count();
    let has_pair = |test: fn(&[Token]) -> bool| tokens.windows(2).any(test);
    let signs = [
        declarations > 0,
        has_pair(|pair| matches!(pair, [Assign | Equal | NotEqual | Return, Null])),
        has_pair(|pair| pair == [Assign, OpenBrace]),
        has_word("class"),
        ["unit", "fun", "length_of_array", "cast"].into_iter().any(has_word),
    ];
    let is_plain = signs.into_iter().filter(|&sign| sign).count() >= 2
        || declarations >= DECLARATIONS_THAT_TELL;
    // A program in C or Java has the same signs, but starts at `main`.
    (is_plain && !has_word("main")).then_some(BEFORE_2017)
}

/// Whether the `tokens` start as `global a = int[]{` does.
fn is_global_without_new(mut tokens: impl Iterator<Item = Token>) -> bool {
    let is_in_type =
        |token: &Token| token.starts_type() || matches!(token, OpenBracket | CloseBracket);
    tokens.by_ref().take(3).eq([Global, Name, Assign])
        && tokens.next().is_some_and(|first| is_in_type(&first))
        && tokens.find(|token| !is_in_type(token)) == Some(OpenBrace)
}
