//! Explains statements that are written as in C, Java or Python, such as `int x = 1;`.

use super::expected::is_stray;
use super::site::{Bracket, Site};
use super::{Finding, Repair, blanks, bodies};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Span, to_text};
use crate::compiler::syntax::foreign::foreign_statement;
use crate::compiler::syntax::token::Token::*;

/// Such a word is an ordinary name in Oat, so the parser stops only after it.
pub fn foreign_keyword(site: &Site) -> Option<Finding> {
    let first = site.first();
    let is_used_as_name = matches!(site.token(first + 1), Assign | OpenBracket | Dot)
        || (site.token(first + 1) == OpenParen && site.token(0) != OpenBrace);
    if first == 0 || site.token(first) != Name || is_used_as_name || !site.in_function() {
        return None;
    }
    let word = site.text(first);
    let span = site.span(first);
    let error = foreign_statement(&word, span).filter(|_| !site.vocabulary.has_value(&word))?;
    let means_else_if = matches!(word.as_str(), "elif" | "elsif" | "elseif");
    if first == -1 && site.starts_line(0) && site.token(0) != OpenBrace {
        return error.repaired(Repair::Cut(0));
    }
    if means_else_if { error.edit(span, "else if") } else { error }.skipped()
}

pub fn diagnose(site: &Site) -> Option<Finding> {
    if !site.in_function() {
        return None;
    }
    for_header(site).or_else(|| local(site)).or_else(|| control(site))
}

fn for_header(site: &Site) -> Option<Finding> {
    let open = site.inside(Bracket::ForHeader);
    let over_elements = |at| {
        let word = site.text(at);
        ["in", ":", "of"].contains(&word.as_str()) && !site.vocabulary.has_value(&word)
    };
    if (open.is_some() || site.token(-1) == For) && (0..3).any(over_elements) {
        return Diagnostic::new(Code::ForeignSyntax, site.span(0), "Oat has no loop over elements")
            .help(format!("count over the indices: `{}`", site.counted_loop()))
            .skipped();
    }
    let span = site.span(0);
    let semicolons = (open?..0).filter(|&at| site.token(at) == Semicolon).count();
    if site.token(0) == Var && site.token(-1) == Semicolon && semicolons == 1 {
        let message = "the variables of a `for` are separated by `,`, not by `;`";
        return Diagnostic::new(Code::BadSeparator, site.span(-1), message)
            .help("write `for (var i = 0, var j = 9; ...`")
            .edit(site.span(-1), ",")
            .repaired(Repair::ReadAs(-1, Comma));
    }
    if site.token(0) == Comma && semicolons == 2 && site.expects(";") {
        return Diagnostic::new(Code::ForeignSyntax, span, "the step of a `for` is one statement")
            .help("move the others to the end of the loop's body")
            .skipped();
    }
    if site.token(-1) == Comma
        && site.expects("var")
        && site.token(0) == Name
        && site.token(1) != Assign
    {
        let message = "the parts of a `for` are separated by `;`, not by `,`";
        return Diagnostic::new(Code::BadSeparator, site.span(-1), message)
            .help(format!("write `{}`", site.counted_loop()))
            .skipped();
    }
    if open? == -1 || (site.token(-1) == Comma && site.expects("var")) {
        let message = "the first part of a `for` declares its variables with `var`";
        let error = Diagnostic::new(Code::ForeignSyntax, span, message)
            .help(format!("write `{}`", site.counted_loop()));
        return match site.token(0) {
            Int if site.token(1) == Name => {
                error.edit(span, "var").repaired(Repair::ReadAs(0, Var))
            }
            Name if site.token(-1) == Comma => error.edit(Span::at(span.start), "var ").skipped(),
            Name => error
                .note("to use a variable that exists, leave the part empty: `for (; ...`")
                .skipped(),
            _ => error.skipped(),
        };
    }
    None
}

fn local(site: &Site) -> Option<Finding> {
    let first = site.first();
    let declared = |span: Span, message: &str| Diagnostic::new(Code::ForeignSyntax, span, message);
    let after_name = matches!(site.token(1), Assign | Semicolon | OpenBracket | Comma);
    let follows_type = first < 0
        && site.inside(Bracket::Block).is_some()
        && !site.starts_line(0)
        && (site.expects("null") && !site.expects("integer")
            || (first == -1 && site.token(-1) == Name));
    if site.token(0) == Name && follows_type && site.statement().iter().all(|t| t.token != Assign) {
        let ty = site.span(first).to(site.span(-1));
        let word = site.text(first);
        let is_keyword = ["let", "const", "auto", "val"].contains(&word.as_str());
        let is_value = site.token(first) == Name && site.vocabulary.has_value(&word);
        if site.token(first) != Return && !is_value && (after_name || is_keyword) {
            if word == "let" && matches!(site.token(1), Name | OpenParen) {
                return declared(ty, "a function cannot be declared with `let`")
                    .help("declare it at the top level: `int twice(int x) { return 2 * x; }`")
                    .skipped();
            }
            let wrong = if is_keyword { format!("`{word}`") } else { "a type".to_owned() };
            let error =
                declared(ty, &format!("a local is declared with `var`, not with {wrong}")).help(
                    format!("write `var {} = ...;`: it gets the type of its value", site.text(0)),
                );
            return with_var(site, error, ty, is_keyword).skipped();
        }
    }
    if site.token(-1) == Var && site.token(0).starts_type() && site.token(1) != Assign
        || site.token(-2) == Var && site.text(0) == ":"
    {
        return declared(site.span(0), "a local is declared without a type")
            .help("write `var name = ...;`: it gets the type of its value")
            .skipped();
    }
    if site.token(-2) == Var && matches!(site.token(0), Semicolon | Comma) {
        let name = site.text(-1);
        return declared(site.span(-1), &format!("`{name}` needs a first value"))
            .help(format!(
                "write `var {name} = 0;`, or for a reference `var {name} = string null;`"
            ))
            .skipped();
    }
    let second_variable = site.token(0) == Comma && site.inside(Bracket::Block).is_some();
    if site.token(first) == Var && second_variable {
        return declared(site.span(0), "a `var` declares one variable")
            .help("write `var a = 1; var b = 2;`")
            .skipped();
    }
    None
}

/// Adds the fix for a local that is declared with `ty`. With `var`, it may get a narrower type.
fn with_var(site: &Site, error: Diagnostic, ty: Span, is_keyword: bool) -> Diagnostic {
    if site.token(1) != Assign {
        return error;
    }
    let error = error.edit(ty, "var");
    let is_reference = !is_keyword && !matches!(site.token(-1), Int | Bool | Name);
    if is_reference && [site.token(2), site.token(3)] == [Null, Semicolon] {
        let written = to_text(site.source.bytes(ty));
        return error.edit(site.span(2), format!("{} null", written.trim_end_matches('?')));
    }
    let is_made_here = site.token(2) == New && site.text(3) == site.text(-1);
    error.guessed(
        !(is_keyword
            || is_made_here
            || matches!(site.token(-1), Int | Bool | String | CloseBracket)),
    )
}

fn control(site: &Site) -> Option<Finding> {
    let span = site.span(0);
    let keyword = site.text(-1);
    if site.token(-1) == If && site.token(0) == Question {
        let both = site.span(-1).to(span);
        return Diagnostic::new(Code::ForeignSyntax, both, "`if?` is written without a space")
            .edit(both, "if?")
            .skipped();
    }
    if matches!(site.token(-1), If | While | For) {
        let message = format!("what follows `{keyword}` stands in parentheses");
        return Diagnostic::new(Code::ForeignSyntax, span, message)
            .help(format!("write `{keyword} (...) {{ ... }}`"))
            .skipped();
    }
    let opens_condition = |at| site.token(at) == OpenParen && site.token(at - 1) == If;
    let condition = site.inside(Bracket::Other).filter(|&open| opens_condition(open));
    if let Some(open) = condition
        && site.expects("null")
        && [site.token(0), site.token(1)] == [Name, Assign]
        && !site.is_v1()
    {
        let keyword = site.span(open - 1);
        return Diagnostic::new(Code::ForeignSyntax, keyword, "an `if` cannot declare a variable")
            .help("to name a value when it is not null, write `if?`")
            .edit(keyword, "if?")
            .repaired(Repair::ReadAs(open - 1, IfNotNull));
    }
    if site.token(-2) == IfNotNull {
        return blanks::untyped_test(site);
    }
    let is_value = site.first() < 0 && site.expects(";") && is_stray(site);
    if site.token(0) == CloseBrace && is_value && site.token(-1) != CloseParen {
        let value = site.span(site.first()).to(site.span(-1));
        return Diagnostic::new(Code::NotAStatement, value, "this expression is not a statement")
            .help(format!(
                "a block has no value; to give one back, write `return {};`",
                site.show(value)
            ))
            .skipped();
    }
    if site.expects("{") && matches!(site.token(-1), CloseParen | Else) {
        let error = Diagnostic::new(Code::MissingBraces, span, "expected `{` to open a block")
            .note("the body of an `if`, an `else` or a loop has braces, even for one statement");
        return match site.text(0).as_str() {
            ";" if site.token(1) == OpenBrace => error
                .help("remove this `;`")
                .edit(span, "")
                .repaired(Repair::Drop { from: 0, to: 1 }),
            ":" => error.help("write `{ ... }` in the place of `:` and indentation").skipped(),
            "(" if site.token(-1) == Else => {
                error.help("for another test, write `else if (...)`").skipped()
            }
            _ if site.token(0).is_binary_operator() => {
                error.help("put parentheses around the whole condition").skipped()
            }
            _ => {
                bodies::with_braces(site, error.help("write `{` before the body and `}` after it"))
                    .skipped()
            }
        };
    }
    match site.token(0) {
        _ if site.first() < 0 => None,
        Semicolon => Diagnostic::new(Code::BadSeparator, span, "this `;` ends no statement")
            .help("remove it: Oat has no empty statement, and no `;` after a block")
            .edit(span, "")
            .repaired(Repair::Drop { from: 0, to: 1 }),
        OpenBrace => Diagnostic::new(Code::ForeignSyntax, span, "a block cannot stand alone")
            .help("for a scope of its own, write `if (true) { ... }`")
            .skipped(),
        Else => Diagnostic::new(Code::UnexpectedToken, span, "this `else` has no `if`")
            .note("an `else` comes directly after the `}` of its `if`")
            .skipped(),
        _ => None,
    }
}
