//! Cuts the text of a `.ll` file into tokens.

use std::sync::LazyLock;

use logos::Logos;
use rustc_hash::FxHashMap;

use crate::base::source::Span;
use crate::compiler::ir::instr::{Arithmetic, Comparison, Conversion};
use crate::compiler::ir::types::Type;

/// What a message calls a part of LLVM.
type Topic = &'static str;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(utf8 = false)]
#[logos(subpattern name = r#"[-$._A-Za-z0-9]+|"[^"\r\n]*""#)]
#[logos(skip r"[ \t\r\n]+")]
// Comments, metadata and groups of attributes say nothing of what a program computes.
#[logos(skip(r"(;|![-$._A-Za-z0-9]+ *=)[^\r\n]*", allow_greedy = true))]
#[logos(skip r"attributes #[0-9]+ *= *\{[^}]*\}")]
pub enum Token {
    /// A temporary, a named type, or the use of a label.
    #[regex("%(?&name)")]
    Local,
    #[regex("@(?&name)")]
    Symbol,
    /// The start of a block, with its `:`.
    #[regex("(?&name):")]
    Label,
    #[regex("-?[0-9]+")]
    Number,
    /// In LLVMlite, a string may have line ends in it.
    #[regex(r#"c"[^"]*""#)]
    Text,
    #[regex(r#""[^"\r\n]*""#)]
    Quoted,
    /// `lex` looks each word up, and this is left only for one that it does not know.
    #[regex("[_A-Za-z][._A-Za-z0-9]*")]
    Word,
    /// A hint to LLVM, such as `nounwind` or `align 8`. The program means the same without it.
    #[regex(r"align +[0-9]+|(dereferenceable|dereferenceable_or_null|allocsize)\([0-9, ]+\)")]
    #[regex(r"![._A-Za-z]+ +![0-9]+")]
    #[regex(r"![._A-Za-z]+ +![A-Za-z{][^\r\n]*", allow_greedy = true)]
    Hint,
    /// `#0`, which stands for several hints.
    #[regex("#[0-9]+")]
    HintGroup,
    /// The parameters or arguments of a function that only informs a debugger.
    #[regex(r"\(metadata[^\r\n]*", allow_greedy = true)]
    Metadata,
    /// A part of LLVM that oatc does not read.
    #[regex(r"<[ ]*([0-9]+|vscale) +x", |_| "vectors")]
    #[token("<{", |_| "packed structs")]
    Unread(Topic),
    /// A character that starts no token, with all its bytes.
    #[regex(b"[\xC2-\xF4][\x80-\xBF]+")]
    Stray,
    #[token("*")]
    Star,
    #[token(",")]
    Comma,
    #[token("=")]
    Equals,
    #[token("...")]
    Ellipsis,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    Primitive(Type),
    Arithmetic(Arithmetic),
    Comparison(Comparison),
    Conversion(Conversion),
    Truth(bool),
    Keyword(Keyword),
}

macro_rules! keywords {
    ($($name:ident $text:literal),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { $($name),* }

        const KEYWORDS: &[(&str, Keyword)] = &[$(($text, Keyword::$name)),*];
    };
}

keywords! {
    Define "define", Declare "declare", Type "type", Global "global", External "external",
    Target "target", Triple "triple", DataLayout "datalayout", SourceFilename "source_filename",
    Alloca "alloca", Load "load", Store "store", Icmp "icmp", Call "call", Gep "getelementptr",
    Ret "ret", Br "br", Label "label", To "to", X "x", Null "null",
    Phi "phi", Select "select", Unreachable "unreachable", Constant "constant",
    Internal "internal", Private "private", Zeros "zeroinitializer", Undef "undef", Poison "poison",
}

const HINTS: &str = "alwaysinline argmemonly available_externally builtin ccc cold coldcc common \
    convergent default dso_local dso_preemptable exact fastcc hidden hot immarg inaccessiblememonly \
    inaccessiblemem_or_argmemonly inbounds inlinehint inreg linkonce linkonce_odr local_unnamed_addr \
    minsize mustprogress musttail noalias nobuiltin nocallback nocapture noduplicate nofree \
    noimplicitfloat noinline nomerge nonlazybind nonnull norecurse noredzone noreturn nosync notail \
    noundef nounwind nsw null_pointer_is_valid nuw optnone optsize protected readnone readonly \
    returned returns_twice signext speculatable ssp sspreq sspstrong tail tailcc unnamed_addr \
    uwtable volatile weak weak_odr willreturn writeonly zeroext";

const UNREAD: [(&str, &str); 9] = [
    ("floating point", "half bfloat float double fp128 x86_fp80 ppc_fp128"),
    ("pointers that have no type", "ptr"),
    ("exceptions", "invoke landingpad resume personality catchswitch cleanuppad"),
    ("jumps by table", "switch indirectbr blockaddress callbr"),
    ("structs that are passed as values", "extractvalue insertvalue byval sret byref inalloca"),
    ("threads", "atomic atomicrmw cmpxchg fence thread_local"),
    ("inline assembly", "asm module"),
    ("orders for the linker", "alias ifunc comdat section appending extern_weak addrspace gc"),
    ("this part of LLVM", "opaque va_arg freeze token"),
];

static WORDS: LazyLock<FxHashMap<&[u8], Token>> = LazyLock::new(|| {
    let hints = HINTS.split_whitespace().map(|word| (word, Token::Hint));
    let unread = UNREAD
        .into_iter()
        .flat_map(|(what, words)| words.split(' ').map(move |word| (word, Token::Unread(what))));
    let all = vocabulary().chain(hints).chain(unread);
    all.map(|(word, token)| (word.as_bytes(), token)).collect()
});

/// The words of the grammar.
pub fn vocabulary() -> impl Iterator<Item = (&'static str, Token)> {
    let types = [
        ("void", Type::VOID),
        ("i64", Type::I64),
        ("i1", Type::I1),
        ("i8", Type::I8),
        ("i32", Type::I32),
        ("i16", Type::I16),
    ];
    (KEYWORDS.iter().map(|&(word, keyword)| (word, Token::Keyword(keyword))))
        .chain(types.map(|(word, ty)| (word, Token::Primitive(ty))))
        .chain(Arithmetic::ALL.iter().map(|&op| (op.mnemonic(), Token::Arithmetic(op))))
        .chain(Comparison::ALL.iter().map(|&test| (test.mnemonic(), Token::Comparison(test))))
        .chain(Conversion::ALL.iter().map(|&how| (how.mnemonic(), Token::Conversion(how))))
        .chain([("true", Token::Truth(true)), ("false", Token::Truth(false))])
}

#[derive(Clone, Copy)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
    pub starts_line: bool,
}

pub fn lex(text: &[u8]) -> Vec<Lexeme> {
    let mut last_end = 0;
    let lexeme = |(token, range): (Result<Token, ()>, std::ops::Range<usize>)| {
        let gap = &text[std::mem::replace(&mut last_end, range.end)..range.start];
        let token = match token {
            Ok(Token::Word) => look_up(&text[range.clone()]),
            _ => token.unwrap_or(Token::Stray),
        };
        let starts_line = gap.iter().any(|byte| b"\r\n".contains(byte));
        Lexeme { token, span: Span::of(range), starts_line }
    };
    Token::lexer(text).spanned().map(lexeme).collect()
}

fn look_up(word: &[u8]) -> Token {
    match (WORDS.get(word), word) {
        (Some(&token), _) => token,
        (None, [b'i', width @ ..]) if !width.is_empty() && width.iter().all(u8::is_ascii_digit) => {
            Token::Unread("integers of this width")
        }
        _ => Token::Word,
    }
}

impl Token {
    /// Whether LLVM has it, and the courses' LLVMlite does not.
    pub fn is_past_llvmlite(self) -> bool {
        use Arithmetic::*;
        use Comparison::*;
        use Keyword::*;
        matches!(
            self,
            Self::Hint
                | Self::Ellipsis
                | Self::Truth(_)
                | Self::Primitive(self::Type::I16)
                | Self::Arithmetic(Udiv | Urem | Sdiv | Srem)
                | Self::Comparison(Ult | Ule | Ugt | Uge)
                | Self::Keyword(Phi | Select | Unreachable | Constant | Internal | Private)
                | Self::Keyword(Zeros | Undef | Poison)
        ) || matches!(self, Self::Conversion(how) if how != Conversion::Bitcast)
    }

    /// Whether it is the word that says what an instruction does.
    pub fn is_opcode(self) -> bool {
        use Keyword::*;
        matches!(
            self,
            Self::Arithmetic(_)
                | Self::Conversion(_)
                | Self::Keyword(Alloca | Load | Store | Icmp | Call | Gep | Phi | Select)
                | Self::Keyword(Ret | Br | Unreachable)
        )
    }
}
