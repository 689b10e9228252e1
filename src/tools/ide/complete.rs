//! Lists the words that may stand at the cursor. The editor narrows the list as the word is typed.

use rustc_hash::FxHashSet;

use super::Snapshot;
use super::outline::Kind;
use crate::compiler::builtin::Builtin;
use crate::compiler::options::Edition;
use crate::compiler::syntax::lexer::Lexeme;
use crate::compiler::syntax::token::Token;
use crate::compiler::typing::references::Entity;
use crate::compiler::typing::types::{StructId, TypeKind};

const TYPES: &[&str] = &["int", "bool", "string"];
const DECLARATIONS: &[&str] = &["void", "global", "struct"];
const CONSTANTS: &[&str] = &["new", "true", "false"];
const IN_FUNCTIONS: &[&str] = &["var", "if", "if?", "else", "while", "for", "return", "length"];
const NOT_IN_V1: &[&str] = &["struct", "if?", "length"];

pub struct Completion<'a> {
    pub word: &'a str,
    pub kind: Kind,
    /// Its type, or a function's header.
    pub detail: Option<String>,
}

impl Snapshot {
    /// The likeliest come first.
    pub fn completions(&self, offset: u32) -> Vec<Completion<'_>> {
        let Some(start) = self.start_of_word(offset) else { return Vec::new() };
        let (mut entities, keywords) = self.candidates(start);
        // An inner name hides an outer one, and a function with a broken header has none.
        let mut seen = FxHashSet::from_iter([""]);
        entities.retain(|&entity| seen.insert(self.name(entity)));

        let names = entities.into_iter().map(|entity| Completion {
            word: self.name(entity),
            kind: Kind::of(entity),
            detail: self.detail(entity),
        });
        let exists = |word: &&str| self.dialect.edition != Edition::V1 || !NOT_IN_V1.contains(word);
        let keywords = keywords.into_iter().filter(exists);
        names
            .chain(keywords.map(|word| Completion { word, kind: Kind::Keyword, detail: None }))
            .collect()
    }

    /// Where the word that is being typed starts. No word goes in a comment, a string or a number.
    fn start_of_word(&self, offset: u32) -> Option<u32> {
        let Some(Lexeme { token, span }) = offset.checked_sub(1).and_then(|at| self.lexeme_at(at))
        else {
            return Some(offset);
        };
        match token {
            Token::Name | Token::StructName => Some(span.start),
            _ if token.is_reserved_word() => Some(span.start),
            _ if token == Token::Integer || !token.is_oat() || offset < span.end => None,
            _ => Some(offset),
        }
    }

    /// The names and the keywords for a word that starts at `start`.
    fn candidates(&self, start: u32) -> (Vec<Entity>, Vec<&'static str>) {
        let previous = self.tokens_before(start).next();
        let function = self.function_at(start).filter(|&id| {
            let body = self.program[id].body;
            self.program[body].span.start < start && self.program[body].span.len() > 0
        });
        let mut entities = Vec::new();
        let keywords = match previous.map(|one| (one, one.token)) {
            Some((dot, Token::Dot)) => return (self.fields_after(dot), Vec::new()),
            Some((_, Token::OpenBrace | Token::Semicolon))
                if let Some(fields) = self.fields_to_give(start) =>
            {
                return (fields, Vec::new());
            }
            // A name that is being declared is the author's to choose.
            Some((_, Token::Var | Token::Global | Token::Struct)) => {
                return (Vec::new(), Vec::new());
            }
            Some((last, _)) if self.ends_type(last, start) => {
                return (Vec::new(), function.map(|_| "null").into_iter().collect());
            }
            Some((_, Token::New)) => TYPES.to_vec(),
            _ if let Some(function) = function => {
                let locals = self.locals_at(function, start).into_iter().rev();
                entities.extend(locals.map(|slot| Entity::Local(function, slot)));
                entities.extend(self.globals_and_functions(u32::MAX));
                [IN_FUNCTIONS, CONSTANTS, TYPES].concat()
            }
            Some((last, _)) if self.is_before_constant(last) => {
                let keyword = self.tokens_before(start).find(|one| one.token == Token::Global);
                entities
                    .extend(self.globals_and_functions(keyword.map_or(0, |one| one.span.start)));
                [CONSTANTS, TYPES].concat()
            }
            _ => [TYPES, DECLARATIONS].concat(),
        };
        entities.extend(self.program.types.structs.iter().map(|(id, _)| Entity::Struct(id)));
        (entities, keywords)
    }

    /// The globals that are declared before `limit`, and all the functions.
    fn globals_and_functions(&self, limit: u32) -> impl Iterator<Item = Entity> {
        let globals = self.program.globals.iter().filter(move |(_, one)| one.span.start < limit);
        let functions = self.program.functions.iter().map(|(id, _)| Entity::Function(id));
        globals
            .map(|(id, _)| Entity::Global(id))
            .chain(functions)
            .chain(Builtin::ALL.map(Entity::Builtin))
    }

    /// Whether a type ends with `last`, on the line of `start`.
    fn ends_type(&self, last: Lexeme, start: u32) -> bool {
        let is_array = last.token == Token::CloseBracket
            && self.token_before(last).is_some_and(|one| one.token == Token::OpenBracket);
        (last.token.starts_type() || last.token == Token::Question || is_array)
            && self.source.line_of(last.span.end) == self.source.line_of(start)
    }

    /// Outside a function, whether a part of a global's value follows `last`.
    fn is_before_constant(&self, last: Lexeme) -> bool {
        let before_brace =
            self.open_brace(last.span.end).and_then(|brace| self.token_before(brace));
        last.token == Token::Assign
            || before_brace.is_some_and(|one| one.token == Token::CloseBracket)
    }

    fn fields_of(&self, owner: StructId) -> impl Iterator<Item = Entity> + use<> {
        let count = self.program.types.structs[owner].fields.len() as u32;
        (0..count).map(move |index| Entity::Field(owner, index))
    }

    /// A nullable struct offers its fields too. The error that follows says how to test it first.
    fn fields_after(&self, dot: Lexeme) -> Vec<Entity> {
        let types = &self.program.types;
        let ty = self.subject_of(dot).map(|object| self.program[object].ty);
        match ty.map(|ty| types.kind(types.non_null(ty).unwrap_or(ty))) {
            Some(&TypeKind::Struct(owner)) => self.fields_of(owner).collect(),
            _ => Vec::new(),
        }
    }

    /// If `start` is directly in `new S{...}`, the fields that this does not give yet.
    fn fields_to_give(&self, start: u32) -> Option<Vec<Entity>> {
        let brace = self.open_brace(start)?;
        let name = self.token_before(brace).filter(|one| one.token == Token::StructName)?;
        self.token_before(name).filter(|one| one.token == Token::New)?;

        let mut depth = 0;
        let own_tokens = self.tokens_from(brace.span.end).map_while(|one| {
            depth += one.token.nesting();
            (depth >= 0 && !one.token.starts_statement()).then_some((one, depth))
        });
        let own_tokens: Vec<Lexeme> =
            own_tokens.filter(|&(_, depth)| depth == 0).map(|(one, _)| one).collect();
        let given: FxHashSet<&[u8]> = (own_tokens.windows(2))
            .filter(|pair| pair[1].token == Token::Assign && pair[0].span.start != start)
            .map(|pair| self.source.bytes(pair[0].span))
            .collect();

        let is_named = |&id: &StructId| {
            self.name(Entity::Struct(id)).as_bytes() == self.source.bytes(name.span)
        };
        let owner = self.program.types.structs.iter().map(|(id, _)| id).find(is_named);
        let fields = owner.into_iter().flat_map(|owner| self.fields_of(owner));
        Some(fields.filter(|&field| !given.contains(self.name(field).as_bytes())).collect())
    }
}
