//! Defines proof trees, and draws them in three ways: with `bars`, as an `outline`, or in `latex`.
//! This module knows no particular language. `explain` and `lambda` build the trees.

mod bars;
pub mod latex;
mod outline;
mod split;

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

/// A larger tree is easier to follow as an outline.
const MAX_NODES_WITH_BARS: usize = 64;

/// One tree. Premises come before their conclusions, so the root is last, each subtree is a run
/// of neighbours, and no pass needs recursion.
#[derive(Default)]
pub struct Derivation {
    pub title: Formula,
    pub nodes: Vec<Inference>,
    /// What the names of contexts stand for.
    pub legend: Vec<Formula>,
}

#[derive(Default)]
pub struct Inference {
    /// Empty for a side condition, which has no bar.
    pub rule: &'static str,
    pub conclusion: Formula,
    pub premises: Vec<usize>,
    /// Set if this premise does not hold. It says why, or is empty.
    pub failure: Option<String>,
    /// Further lines, such as its translation.
    pub remarks: Vec<Formula>,
}

#[derive(Clone, Default)]
pub struct Formula(pub Vec<Piece>);

#[derive(Clone)]
pub enum Piece {
    /// Text of a program, which may be anything.
    Code(String),
    Words(String),
    /// A letter with a subscript, such as `L1`.
    Name(&'static str, Option<usize>),
    Sign(Sign),
}

/// A symbol in Unicode, in ASCII and in LaTeX.
#[derive(Clone, Copy)]
pub struct Sign([&'static str; 3]);

impl Sign {
    pub const TURNSTILE: Self = Self([" ⊢ ", " |- ", r"\vdash "]);
    pub const SUBTYPE: Self = Self([" ≤ ", " <= ", r"\leq "]);
    pub const YIELDS: Self = Self([" ⇒ ", " => ", r"\Rightarrow "]);
    pub const EVALUATES: Self = Self([" ⇓ ", " ==> ", r"\Downarrow "]);
    pub const IN: Self = Self([" ∈ ", " in ", r"\in "]);
    pub const NOT_IN: Self = Self([" ∉ ", " not in ", r"\notin "]);
    pub const EMPTY: Self = Self(["·", ".", r"\cdot "]);
    pub const OPEN: Self = Self(["⟦", "[[", r"[\![ "]);
    pub const CLOSE: Self = Self(["⟧", "]]", r"]\!] "]);
    pub const DOTS: Self = Self([" … ", " ... ", r"\;\cdots\; "]);
    pub const COLON: Self = Self([" : ", " : ", ": "]);
    pub const EQUALS: Self = Self([" = ", " = ", "= "]);
    pub const COMMA: Self = Self([", ", ", ", ", "]);
    pub const SEMICOLON: Self = Self([";", ";", "; "]);

    pub fn unicode(self) -> &'static str {
        self.0[0]
    }

    pub fn ascii(self) -> &'static str {
        self.0[1]
    }
}

impl From<Sign> for Piece {
    fn from(sign: Sign) -> Self {
        Self::Sign(sign)
    }
}

impl From<Piece> for Formula {
    fn from(piece: Piece) -> Self {
        Self(vec![piece])
    }
}

impl From<Sign> for Formula {
    fn from(sign: Sign) -> Self {
        Piece::from(sign).into()
    }
}

pub fn code(text: impl Into<String>) -> Piece {
    Piece::Code(text.into())
}

pub fn words(text: impl Into<String>) -> Piece {
    Piece::Words(text.into())
}

/// Joins pieces, signs and formulas.
macro_rules! formula {
    ($($part:expr),* $(,)?) => {
        $crate::base::derivation::Formula([$($crate::base::derivation::Formula::from($part).0),*].concat())
    };
}
pub(crate) use formula;

impl Formula {
    pub fn text(&self, is_ascii: bool) -> String {
        let mut text = String::new();
        for piece in &self.0 {
            match piece {
                Piece::Code(part) | Piece::Words(part) if is_ascii => text += &to_ascii(part),
                Piece::Code(part) | Piece::Words(part) => text += part,
                Piece::Name(letter, None) => text += letter,
                Piece::Name(letter, Some(number)) => _ = write!(text, "{letter}{number}"),
                Piece::Sign(Sign(forms)) if text.is_empty() => {
                    text += forms[usize::from(is_ascii)].trim_start()
                }
                Piece::Sign(Sign(forms)) => text += forms[usize::from(is_ascii)],
            }
        }
        text.replace('\t', " ")
    }
}

pub fn to_ascii(text: &str) -> String {
    let mut ascii = String::new();
    for c in text.chars() {
        match c {
            '…' => ascii += "...",
            '≤' => ascii += "<=",
            '⟨' => ascii += "<",
            '⟩' => ascii += ">",
            _ if c.is_ascii() => ascii.push(c),
            _ => ascii.extend(c.escape_unicode()),
        }
    }
    ascii
}

#[derive(Clone, Copy)]
pub struct TextStyle {
    /// The most columns that a line may take.
    pub width: usize,
    pub is_ascii: bool,
}

impl Inference {
    /// Its conclusion, marked if it fails.
    pub fn statement(&self, is_ascii: bool) -> String {
        let conclusion = self.conclusion.text(is_ascii);
        let cross = if is_ascii { "FAILS:" } else { "✗" };
        if self.failure.is_some() { format!("{cross} {conclusion}") } else { conclusion }
    }
}

impl Derivation {
    /// Gives the node's position.
    pub fn add(&mut self, node: Inference) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn text(&self, style: TextStyle) -> String {
        let mut text = String::new();
        outline::wrap(&self.title.text(style.is_ascii), "", "  ", style.width, &mut text);
        let is_small = self.nodes.len() <= MAX_NODES_WITH_BARS
            && self.nodes.iter().all(|node| node.remarks.is_empty());
        text.push('\n');
        let with_bars = if is_small { bars::draw(self, style) } else { None };
        text += &with_bars.unwrap_or_else(|| outline::draw(self, style));
        for (position, line) in self.legend.iter().enumerate() {
            let start = if position == 0 { "\nwhere " } else { "      " };
            outline::wrap(&line.text(style.is_ascii), start, "        ", style.width, &mut text);
        }
        text
    }
}

fn width_of(text: &str) -> usize {
    text.width()
}
