//! Explains statements that are written as in C, Java or Python, such as `for (x in a)`.

use super::expected::is_stray;
use super::site::{Bracket, Site};
use super::{Finding, Repair, blanks, bodies, locals};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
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
    for_header(site).or_else(|| locals::diagnose(site)).or_else(|| control(site))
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
    let has_type = site.expects("null") && [site.token(0), site.token(1)] == [Name, Assign];
    if let Some(open) = condition
        && (has_type || [0, 1, 2].map(|at| site.token(at)) == [Var, Name, Assign])
        && !site.is_v1()
    {
        let keyword = site.span(open - 1);
        return Diagnostic::new(Code::ForeignSyntax, keyword, "an `if` cannot declare a variable")
            .help("to name a value when it is not null, write `if?`")
            .edit(keyword, "if?")
            .guessed(!has_type)
            .repaired(if has_type { Repair::ReadAs(open - 1, IfNotNull) } else { Repair::Skip });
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
            ";" => error
                .help("remove this `;`, and write `{` before the body and `}` after it")
                .skipped(),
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
