//! Shows the parameters of the call that the cursor is in, and which of them is being typed.

use std::ops::Range;

use super::Snapshot;
use crate::compiler::syntax::token::Token::{
    CloseParen, Comma, Else, OpenBrace, OpenParen, Semicolon, StructName,
};
use crate::compiler::typing::references::Entity;
use crate::compiler::typing::tree::{ExprId, ExprKind};
use crate::compiler::typing::types::Type;

pub struct Signature {
    /// As in `int max(int a, int b)`. It is all ASCII.
    pub label: String,
    /// Where each parameter is in the label.
    pub parameters: Vec<Range<usize>>,
}

pub struct CallHelp {
    pub signature: Signature,
    pub documentation: Option<String>,
    /// The position of the argument that the cursor is in.
    pub argument: usize,
}

impl Snapshot {
    pub fn call_help(&self, offset: u32) -> Option<CallHelp> {
        let (callee, argument) = self.call_at(offset)?;
        let expr = self.program[callee];
        let entity = match expr.kind {
            ExprKind::Function(id) => Some(Entity::Function(id)),
            ExprKind::Builtin(builtin) => Some(Entity::Builtin(builtin)),
            _ => None,
        };
        let signature = entity.and_then(|entity| self.named_signature(entity));
        let signature = signature.or_else(|| {
            let ty = self.program.types.signature(expr.ty)?;
            Some(self.signature("", ty.parameters.iter().map(|&ty| (ty, "")), ty.result))
        })?;
        let documentation = entity.and_then(|entity| self.documentation(entity));
        Some(CallHelp { signature, documentation, argument })
    }

    /// The callee of the innermost call that is open at `offset`, and how many commas it has so far.
    fn call_at(&self, offset: u32) -> Option<(ExprId, usize)> {
        let (mut depth, mut commas) = (0, 0);
        // A `;` ends the statement before this one, unless it proves to be in a struct literal.
        let mut has_semicolon = false;
        for lexeme in self.tokens_before(offset) {
            depth += lexeme.token.nesting();
            commas += usize::from(depth == 0 && lexeme.token == Comma);
            has_semicolon |= depth == 0 && lexeme.token == Semicolon;
            if lexeme.token.starts_statement() {
                return None;
            } else if depth <= 0 {
                continue;
            }
            match (self.token_before(lexeme)?.token, lexeme.token) {
                (StructName, OpenBrace) => {}
                (CloseParen | Else, OpenBrace) => return None,
                _ if has_semicolon => return None,
                (_, OpenParen) => {
                    if let Some(callee) = self.subject_of(lexeme) {
                        return Some((callee, commas));
                    }
                }
                _ => {}
            }
            (depth, commas, has_semicolon) = (0, 0, false);
        }
        None
    }

    /// The header of a declared or built-in function.
    pub(super) fn named_signature(&self, entity: Entity) -> Option<Signature> {
        let name = self.name(entity);
        match entity {
            Entity::Function(id) => {
                let function = &self.program[id];
                let parameters = function.parameters().iter();
                let parameters = parameters.map(|one| (one.ty, &self.program.names[one.name]));
                Some(self.signature(name, parameters, function.result))
            }
            Entity::Builtin(builtin) => {
                let (types, result) = builtin.signature();
                let parameters =
                    types.iter().copied().zip(builtin.parameter_names().iter().copied());
                Some(self.signature(name, parameters, result))
            }
            _ => None,
        }
    }

    /// A function value has no name, and is shown as its type.
    fn signature<'a>(
        &self,
        name: &str,
        parameters: impl Iterator<Item = (Type, &'a str)>,
        result: Type,
    ) -> Signature {
        let result = self.program.show(result);
        let mut label = if name.is_empty() { "(".to_owned() } else { format!("{result} {name}(") };
        let mut ranges = Vec::new();
        for (ty, parameter) in parameters {
            if !ranges.is_empty() {
                label += ", ";
            }
            let start = label.len();
            label += format!("{} {parameter}", self.program.show(ty)).trim_end();
            ranges.push(start..label.len());
        }
        label += &if name.is_empty() { format!(") -> {result}") } else { ")".to_owned() };
        Signature { label, parameters: ranges }
    }

    /// A built-in's description, or a declaration's comment.
    fn documentation(&self, entity: Entity) -> Option<String> {
        match entity {
            Entity::Builtin(builtin) => Some(builtin.description().to_owned()),
            _ => self.comment(entity),
        }
    }
}
