//! Warns of IR that LLVM accepts, but that may let a student down.

use rustc_hash::FxHashSet;

use super::token::{Lexeme, Token};
use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::source::Source;
use crate::compiler::ir::function::Function;
use crate::compiler::ir::instr::{Instr, Op};
use crate::compiler::ir::stream::Element;

/// Warns once of each word that the courses' parser would refuse.
pub fn past_llvmlite(source: &Source, lexemes: &[Lexeme], diagnostics: &mut Diagnostics) {
    // A file with groups of attributes was written for LLVM, as by clang or by oatc itself.
    if lexemes.iter().any(|lexeme| lexeme.token == Token::HintGroup) {
        return;
    }
    let mut seen = FxHashSet::default();
    for &Lexeme { span, .. } in lexemes.iter().filter(|lexeme| lexeme.token.is_past_llvmlite()) {
        let text = source.excerpt(span, 40);
        let word = text.split([' ', '(']).next().unwrap_or_default();
        if seen.insert(word.to_owned()) {
            let warning =
                Diagnostic::new(Code::NotLlvmlite, span, format!("`{word}` is not LLVMlite"));
            diagnostics.push(warning.note("clang and oatc read it, but the courses' tools do not"));
        }
    }
}

pub fn allocas_in_loops(Function { stream, cfg, .. }: &Function, diagnostics: &mut Diagnostics) {
    let looping =
        cfg.blocks_in_loops().into_iter().enumerate().filter(|&(_, is_in_loop)| is_in_loop);
    for position in looping.flat_map(|(block, _)| cfg.positions(block, stream)) {
        if let Element::Instr(Instr { op: Op::Alloca { .. }, .. }) = stream.elements[position] {
            let span = stream.span(position).unwrap_or_default();
            let warning =
                Diagnostic::new(Code::AllocaInLoop, span, "this `alloca` is inside a loop")
                    .note("each turn takes more of the stack, until the function returns")
                    .help("hoist it to the entry block, and leave only its `store` here");
            diagnostics.push(warning);
        }
    }
}
