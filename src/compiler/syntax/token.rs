//! Lists the tokens. A token carries no text of its own; its text is the source under its span.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Name,
    StructName,
    /// Takes in trailing letters, so that `1L` and `0b1` are one faulty number.
    Integer,
    Text,
    Comment,

    Bool,
    Else,
    False,
    For,
    Global,
    If,
    IfNotNull,
    Int,
    Length,
    New,
    Null,
    Return,
    String,
    Struct,
    True,
    Var,
    Void,
    While,

    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Dot,
    Question,
    Arrow,
    Assign,

    Bang,
    Tilde,
    Star,
    Plus,
    Minus,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
    BitAnd,
    BitOr,

    // No rule of the grammar accepts the next group. Each is one token so that it is one error.
    LineComment,
    SingleQuoted,
    UnderscoreName,
    /// A character, or a run of non-ASCII ones, that starts no token.
    Stray,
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
