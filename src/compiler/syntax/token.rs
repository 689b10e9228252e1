//! Lists the tokens, with the patterns from which the logos crate makes a lexer. A token carries no
//! text of its own; its text is the source under its span.

use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(utf8 = false)]
#[logos(skip r"[ \t\r\n]+")]
#[rustfmt::skip]
pub enum Token {
    #[regex("[a-z][A-Za-z0-9_]*")] Name,
    #[regex("[A-Z][A-Za-z0-9_]*")] StructName,
    /// Takes in trailing letters, so that `1L` and `0b1` are one faulty number.
    #[regex("[0-9][A-Za-z0-9_]*")] Integer,
    #[token("\"", string)] Text,
    #[token("/*", comment)] Comment,

    #[token("bool")] Bool,
    #[token("else")] Else,
    #[token("false")] False,
    #[token("for")] For,
    #[token("global")] Global,
    #[token("if")] If,
    #[token("if?")] IfNotNull,
    #[token("int")] Int,
    #[token("length")] Length,
    #[token("new")] New,
    #[token("null")] Null,
    #[token("return")] Return,
    #[token("string")] String,
    #[token("struct")] Struct,
    #[token("true")] True,
    #[token("var")] Var,
    #[token("void")] Void,
    #[token("while")] While,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(".")] Dot,
    #[token("?")] Question,
    #[token("->")] Arrow,
    #[token("=")] Assign,

    #[token("!")] Bang,
    #[token("~")] Tilde,
    #[token("*")] Star,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("<<")] ShiftLeft,
    #[token(">>")] ShiftRight,
    #[token(">>>")] ShiftRightSigned,
    #[token("<")] Less,
    #[token("<=")] LessEqual,
    #[token(">")] Greater,
    #[token(">=")] GreaterEqual,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,
    #[token("&")] And,
    #[token("|")] Or,
    #[token("[&]")] BitAnd,
    #[token("[|]")] BitOr,

    // No rule of the grammar accepts the next group. Each is one token so that it is one error.
    #[regex(r"//[^\r\n]*", allow_greedy = true)]
    #[regex(r"#[^\r\n]*", allow_greedy = true)] LineComment,
    #[regex(r"'([^'\\\r\n]|\\[^\r\n]){0,40}'")] SingleQuoted,
    #[regex("_[A-Za-z0-9_]*")] UnderscoreName,
    /// A character, or a run of non-ASCII ones, that starts no token.
    #[regex(br"[\x80-\xff]+")] Stray,
    UnclosedText,
    UnclosedComment,

    // Error recovery puts these in the place of what it could not parse.
    /// A whole statement or declaration.
    Broken,
    /// What stands before a block.
    BrokenHeader,
    /// An expression, a field's name, or the type in an `if?`. After `var`, it says that a type follows.
    Hole,
    /// The end of a line whose statement must not go on. The grammar refuses it.
    LineEnd,
    /// The end of the file, as error messages see it.
    End,
}

/// Reads to the closing quote. Fails at the end of the file.
fn string(lexer: &mut Lexer<Token>) -> bool {
    let rest = lexer.remainder();
    let mut at = 0;
    while let Some(found) = rest.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        at += found;
        if rest[at] == b'"' {
            lexer.bump(at + 1);
            return true;
        }
        at += 2;
    }
    lexer.bump(rest.len());
    false
}

/// Reads to the `*/` that matches. Fails at the end of the file.
fn comment(lexer: &mut Lexer<Token>) -> bool {
    let rest = lexer.remainder();
    let mut at = 0;
    let mut depth = 1;
    while depth > 0 && at < rest.len() {
        match &rest[at..] {
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    lexer.bump(at);
    depth == 0
}

impl Token {
    #[rustfmt::skip]
    pub const RESERVED_WORDS: [(&str, Self); 17] = [
        ("bool", Self::Bool), ("else", Self::Else), ("false", Self::False), ("for", Self::For),
        ("global", Self::Global), ("if", Self::If), ("int", Self::Int), ("length", Self::Length),
        ("new", Self::New), ("null", Self::Null), ("return", Self::Return),
        ("string", Self::String), ("struct", Self::Struct), ("true", Self::True),
        ("var", Self::Var), ("void", Self::Void), ("while", Self::While),
    ];

    /// 1 for an opening bracket of any kind, and -1 for a closing one.
    pub fn nesting(self) -> isize {
        match self {
            Self::OpenParen | Self::OpenBracket | Self::OpenBrace => 1,
            Self::CloseParen | Self::CloseBracket | Self::CloseBrace => -1,
            _ => 0,
        }
    }

    /// A token that starts a value, and cannot go on with the value before it.
    pub fn starts_operand(self) -> bool {
        use Token::*;
        matches!(self, Name | Integer | Text | True | False | New | Length | Bang | Tilde)
    }

    pub fn is_oat(self) -> bool {
        self as u8 <= Self::BitOr as u8
    }

    pub fn is_reserved_word(self) -> bool {
        (Self::Bool as u8..=Self::While as u8).contains(&(self as u8))
    }

    pub fn is_binary_operator(self) -> bool {
        (Self::Star as u8..=Self::BitOr as u8).contains(&(self as u8))
    }

    pub fn starts_type(self) -> bool {
        matches!(self, Self::Int | Self::Bool | Self::String | Self::Void | Self::StructName)
    }

    /// A keyword that can only start a statement.
    pub fn starts_statement(self) -> bool {
        use Token::*;
        matches!(self, Var | If | IfNotNull | While | For | Return)
    }

    pub fn ends_expression(self) -> bool {
        use Token::*;
        matches!(self, Name | Integer | Text | True | False | Null)
            || matches!(self, CloseParen | CloseBracket | CloseBrace)
    }
}
