//! Gives an entry point to the copy of a test that has none. Otherwise a compiler with no type
//! checker would "reject" it too, when its linker finds no `program`.

use crate::compiler::options::Edition;
use crate::compiler::syntax::lexer;
use crate::compiler::syntax::token::Token;

/// The smallest program that every Oat compiler accepts.
pub const TRIVIAL_PROGRAM: &str = "int program(int argc, string[] argv) { return 0; }\n";

/// It goes at the end, so that every line keeps its number.
pub fn add_if_missing(text: &[u8]) -> Vec<u8> {
    if declares_program(text) {
        return text.to_vec();
    }
    [text, b"\n", TRIVIAL_PROGRAM.as_bytes()].concat()
}

/// This looks only at tokens, because the text may have syntax errors.
pub fn declares_program(text: &[u8]) -> bool {
    let mut depth = 0_usize;
    let mut previous = None;
    for lexeme in lexer::lex(text, Edition::V2) {
        match lexeme.token {
            Token::OpenBrace | Token::OpenParen => depth += 1,
            Token::CloseBrace | Token::CloseParen => depth = depth.saturating_sub(1),
            // After `=`, it is only the value of a global.
            Token::Name
                if depth == 0
                    && previous != Some(&b"="[..])
                    && &text[lexeme.span.range()] == b"program" =>
            {
                return true;
            }
            _ => {}
        }
        previous = Some(&text[lexeme.span.range()]);
    }
    false
}

#[cfg(test)]
mod tests {
    use super::declares_program;

    #[test]
    fn only_a_declaration_counts() {
        for text in
            ["void program() {", "global program = 1;", "int f() { return 1; } int program(int"]
        {
            assert!(declares_program(text.as_bytes()), "{text}");
        }
        for text in
            ["/* int program() */", "int f(int program) { program(); }", "global g = program;"]
        {
            assert!(!declares_program(text.as_bytes()), "{text}");
        }
    }
}
