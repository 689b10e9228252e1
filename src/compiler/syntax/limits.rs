//! Rejects a program that is too large or too deeply nested. Within these limits, every later stage
//! needs only a reasonable amount of time and memory.

use super::ast::{Ast, DeclKind, Node};
use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::source::{MAX_SOURCE_BYTES, Source, Span};
use crate::base::stack::with_room;

/// Levels of statements and expressions. Each operator of a chain, and each `else if`, is one.
pub const MAX_DEPTH: usize = 12_000;
/// Parts of one type or function signature. The IR spells a type out at every use.
pub const MAX_TYPE_SIZE: usize = 2_000;
/// LLVM cuts local names off at 1,024 bytes, and the IR adds a suffix.
pub const MAX_NAME_LENGTH: usize = 1_000;

pub fn check_size(source: &Source) -> Option<Diagnostic> {
    (source.text().len() > MAX_SOURCE_BYTES).then(file_too_large)
}

pub fn file_too_large() -> Diagnostic {
    let message = format!("this file is larger than the limit of {} MiB", MAX_SOURCE_BYTES >> 20);
    Diagnostic::new(Code::PastLimit, Span::at(0), message)
}

pub fn name_too_long(span: Span) -> Diagnostic {
    let message = format!("this name is longer than the limit of {MAX_NAME_LENGTH} characters");
    Diagnostic::new(Code::PastLimit, span, message)
}

pub fn type_too_large(span: Span) -> Diagnostic {
    let message = format!("this type has more than the limit of {MAX_TYPE_SIZE} parts");
    Diagnostic::new(Code::PastLimit, span, message)
        .note("each name, `[]`, `?` and `->` is a part, also in a function's parameters")
}

pub fn too_deep(span: Span) -> Diagnostic {
    let message = format!("this is nested deeper than the limit of {MAX_DEPTH} levels");
    Diagnostic::new(Code::PastLimit, span.first_byte(), message)
        .note("each block, parenthesis, operator and `else if` is a level")
        .help("split it up with variables or functions")
}

/// Breaks the declarations that nest too deep.
pub fn enforce(ast: &mut Ast, diagnostics: &mut Diagnostics) {
    for index in 0..ast.decls.len() {
        let decl = ast.decls[index];
        // Every level takes a byte at least, so most declarations need no walk.
        let root = decl.root().filter(|_| decl.span.len() > MAX_DEPTH);
        if let Some(node) = root.and_then(|root| first_too_deep(ast, root, 0)) {
            diagnostics.push(too_deep(ast.span(node)));
            ast.decls[index].kind = DeclKind::Broken;
        }
    }
}

fn first_too_deep(ast: &Ast, node: Node, depth: usize) -> Option<Node> {
    if depth > MAX_DEPTH {
        return Some(node);
    }
    let mut found = None;
    with_room(|| {
        ast.for_each_child(node, &mut |child| {
            found = found.or_else(|| first_too_deep(ast, child, depth + 1));
        });
    });
    found
}
