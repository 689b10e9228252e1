//! Explains a string or a comment that is never closed, and characters that start no token.

use super::site::Site;
use super::{Finding, Repair, blanks};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Source, Span, characters, to_display};
use crate::compiler::syntax::token::Token::{self, *};

/// Gives an error if a file that does not parse has a zero byte, as no text file has.
pub fn binary_file(source: &Source) -> Option<Diagnostic> {
    let zero = memchr::memchr(0, source.text())?;
    let error =
        Diagnostic::new(Code::NotText, Span::of(zero..zero + 1), "this is a binary file, not text");
    Some(error.label("a zero byte").help("give oatc a program's source, saved as UTF-8"))
}

pub fn unclosed(site: &Site) -> Option<Finding> {
    let span = site.span(0);
    if site.token(0) == UnclosedComment {
        let opener = Span::new(span.start, span.start + 2);
        return Diagnostic::new(Code::Unclosed, opener, "this comment is never closed")
            .label("it runs to the end of the file")
            .note("comments nest: each `/*` inside needs a `*/` of its own")
            .repaired(Repair::GiveUp);
    }
    if site.token(0) != UnclosedText {
        return None;
    }
    Diagnostic::new(Code::Unclosed, span.first_byte(), "this string is never closed")
        .label("it needs a `\"` at its end")
        .note(r#"a quote inside a string is written `\"`"#)
        .repaired(Repair::Cut(0))
}

/// A string may span lines, so one that lacks its last quote swallows the code up to the next. This
/// gives the offset of such a string, if the statement has one.
pub fn runaway_string(site: &Site) -> Option<isize> {
    let quotes_are_odd = site.token(site.after.len() as isize - 2) == UnclosedText;
    (site.first()..=0).find(|&offset| {
        let is_suspect = match site.token(offset) {
            Text => quotes_are_odd || (offset == -1 && site.is_glued(-1) && site.token(0) == Name),
            token => token == UnclosedText,
        };
        is_suspect && memchr::memchr2(b'\n', b'\r', site.source.bytes(site.span(offset))).is_some()
    })
}

pub fn diagnose(site: &Site) -> Option<Finding> {
    let span = site.span(0);
    match site.token(0) {
        LineComment => line_comment(site),
        SingleQuoted => blanks::single_quoted(site),
        UnderscoreName => Diagnostic::new(Code::BadName, span, "a name cannot start with `_`")
            .help("start it with a lower-case letter")
            .skipped(),
        Stray if !site.source.bytes(span).is_ascii() => pasted(site),
        _ => None,
    }
}

fn line_comment(site: &Site) -> Option<Finding> {
    let span = site.span(0);
    let text = to_display(site.source.bytes(span));
    let error = if ["#include", "#define", "#import"].iter().any(|word| text.starts_with(word)) {
        Diagnostic::new(Code::ForeignSyntax, span, "Oat has no preprocessor")
            .note("a program is one file, and the built-in functions are always there")
            .help("for a constant, write `global name = 1;`")
    } else {
        let marker = if text.starts_with('#') { "#" } else { "//" };
        let opener = Span::new(span.start, span.start + marker.len() as u32);
        let error =
            Diagnostic::new(Code::ForeignSyntax, opener, format!("Oat has no `{marker}` comments"))
                .help("write `/* ... */`");
        let words = &text[marker.len()..];
        let may_divide = marker == "//" && site.expects("+") && words.contains(';');
        let error =
            if may_divide { error.note("Oat has no division operator either") } else { error };
        let would_nest = words.contains("/*") || words.contains("*/") || words.starts_with('/');
        if would_nest { error } else { error.edit(opener, "/*").edit(Span::at(span.end), " */") }
    };
    error.repaired(Repair::Drop { from: 0, to: 1 })
}

/// Characters that word processors, slides and web pages put in the place of ASCII.
pub fn look_alike(c: char) -> Option<(&'static str, &'static str, Option<Token>)> {
    Some(match c {
        '\u{a0}' | '\u{202f}' | '\u{2007}' => ("a no-break space", " ", None),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("a typographic space", " ", None),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' => ("an invisible character", "", None),
        '\u{feff}' => ("a byte-order mark", "", None),
        '“' | '”' | '„' | '‘' | '’' => ("a curly quote", "\"", Some(Stray)),
        '‐'..='―' => ("a typographic dash", "-", Some(Minus)),
        '−' => ("a typographic minus sign, a kind of dash", "-", Some(Minus)),
        '×' | '∗' => ("a multiplication sign", "*", Some(Star)),
        '≤' => ("a mathematical sign", "<=", Some(LessEqual)),
        '≥' => ("a mathematical sign", ">=", Some(GreaterEqual)),
        '≠' => ("a mathematical sign", "!=", Some(NotEqual)),
        '→' => ("an arrow", "->", Some(Arrow)),
        '；' | '\u{37e}' => ("a look-alike of the semicolon", ";", Some(Semicolon)),
        '，' => ("a full-width comma", ",", Some(Comma)),
        '（' => ("a full-width parenthesis", "(", Some(OpenParen)),
        '）' => ("a full-width parenthesis", ")", Some(CloseParen)),
        _ => return None,
    })
}

fn pasted(site: &Site) -> Option<Finding> {
    let span = site.span(0);
    let (_, c) = characters(&site.source.bytes(span)[..span.len().min(4)]).next()?;
    let code = format!("U+{:04X}", u32::from(c));
    let Some((name, ascii, token)) = look_alike(c) else {
        let shown = to_display(c.to_string().as_bytes());
        return Diagnostic::new(
            Code::StrayCharacter,
            span,
            format!("`{shown}` ({code}) cannot stand here"),
        )
        .note("outside strings and comments, Oat uses only ASCII; so do its names")
        .skipped();
    };
    let mut error = Diagnostic::new(Code::StrayCharacter, span, format!("this is {name} ({code})"))
        .note("it probably came with text pasted from a slide or a web page")
        .help(match ascii {
            "" => "delete it".to_owned(),
            " " => "type an ordinary space in its place".to_owned(),
            _ => format!("type `{ascii}` in its place"),
        });
    if token == Some(Stray) {
        return error.skipped();
    }
    if characters(site.source.bytes(span)).all(|(_, other)| other == c) {
        let count = characters(site.source.bytes(span)).count();
        error = error.edit(span, ascii.repeat(count));
    }
    error.repaired(token.map_or(Repair::Drop { from: 0, to: 1 }, |token| Repair::ReadAs(0, token)))
}
