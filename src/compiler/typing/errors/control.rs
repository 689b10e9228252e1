//! Words the errors about returning. In v1 several are only warnings, because that homework has no
//! type checker.

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Span, to_text};
use crate::compiler::syntax::layout::margin;
use crate::compiler::typing::Checker;
use crate::compiler::typing::tree::{FunctionId, StmtId, StmtKind};
use crate::compiler::typing::types::Type;

pub fn unreachable(span: Span, returning: Span, is_v1: bool) -> Diagnostic {
    let code = if is_v1 { Code::V1Unreachable } else { Code::Unreachable };
    Diagnostic::new(code, span, "this statement can never run")
        .also(returning, "this always returns")
        .help("remove it, or move it before the return")
}

pub fn step_returns(span: Span, is_v1: bool) -> Diagnostic {
    let code = if is_v1 { Code::V1StepReturns } else { Code::StepReturns };
    Diagnostic::new(code, span, "the step of a `for` always returns")
        .help("return in the loop's body")
}

impl Checker<'_> {
    pub(in crate::compiler::typing) fn wrong_return(&self, span: Span) -> Diagnostic {
        let Some(function) = self.function.map(|id| &self.program[id]) else {
            return Diagnostic::new(Code::WrongReturn, span, "there is no function to return from");
        };
        let name = &self.program.names[function.name];
        let (message, help) = match function.result {
            Type::VOID => (
                format!("`{name}` is `void`, but this returns a value"),
                "write `return;`, or change the result type",
            ),
            result => (
                format!("`{name}` must return `{}`, but this returns no value", self.show(result)),
                "give `return` a value, or make the function `void`",
            ),
        };
        Diagnostic::new(Code::WrongReturn, span, message)
            .also(function.result_span, "the function's result is declared here")
            .help(help)
    }

    pub(in crate::compiler::typing) fn missing_return(&self, id: FunctionId) -> Diagnostic {
        let function = &self.program[id];
        let code = if self.is_v1() { Code::V1MissingReturn } else { Code::MissingReturn };
        let message =
            format!("`{}` can end without a `return`", &self.program.names[function.name]);
        let mut error = Diagnostic::new(code, function.name_span, message);
        let path = self.path_without_return(function.body);
        // The last turns of a long `else if` chain are the ones that matter.
        for &(span, text) in &path[path.len().saturating_sub(4)..] {
            error = error.also(span, text);
        }
        error = error.also(function.span.last_byte(), "the function ends here");
        match function.result {
            Type::VOID => {
                let (place, text) = self.last_statement(function.span, "return;");
                error
                    .help("add `return;`: a `void` function needs one too")
                    .edit(Span::at(place), text)
            }
            _ if self.is_v1() => error.note("it then returns 0, false or null"),
            result => error
                .help(format!("return a value of the type `{}` on every path", self.show(result))),
        }
    }

    /// Where and what to insert, so that `statement` ends the body of the `function` in its style.
    fn last_statement(&self, function: Span, statement: &str) -> (u32, String) {
        let source = self.source;
        let brace = function.end - 1;
        let line = source.line_of(brace);
        let start = source.line_span(line).start;
        if line == 1 || !source.bytes(Span::new(start, brace)).trim_ascii().is_empty() {
            let space =
                if source.text()[brace as usize - 1].is_ascii_whitespace() { "" } else { " " };
            return (brace, format!("{space}{statement} "));
        }
        let above = source.line_span(line - 1);
        let margin = match to_text(margin(source, above.start)) {
            inner if inner.len() as u32 > brace - start => inner,
            _ => to_text(margin(source, brace)) + "  ",
        };
        let line_end = to_text(source.bytes(Span::new(above.end, start)));
        (start, format!("{margin}{statement}{line_end}"))
    }

    /// The turns of one way through `stmt` that meets no `return`.
    fn path_without_return(&self, mut stmt: StmtId) -> Vec<(Span, &'static str)> {
        let program = &self.program;
        let mut path = Vec::new();
        loop {
            let (tested, then, otherwise, [taken, skipped]) = match program[stmt].kind {
                StmtKind::Block(stmts) => {
                    let Some(&last) = program[stmts].last() else { return path };
                    stmt = last;
                    continue;
                }
                StmtKind::If { condition, then, otherwise } => (
                    condition,
                    then,
                    otherwise,
                    ["when this is true ...", "when this is false ..."],
                ),
                StmtKind::IfNotNull { value, then, otherwise, .. } => {
                    (value, then, otherwise, ["when this is not null ...", "when this is null ..."])
                }
                StmtKind::While { body, .. } | StmtKind::For { body, .. } => {
                    let header = Span::new(program[stmt].span.start, program[body].span.start + 1);
                    path.push((
                        header,
                        "a loop never counts as returning, not even `while (true)`",
                    ));
                    return path;
                }
                _ => return path,
            };
            path.push((self.span(tested), if program[then].returns { skipped } else { taken }));
            stmt = match otherwise {
                _ if !program[then].returns => then,
                Some(otherwise) => otherwise,
                None => return path,
            };
        }
    }
}
