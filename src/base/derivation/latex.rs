//! Writes proof trees as a LaTeX document. It uses only packages that every installation has, and
//! each tree can be pasted into slides along with the macros.

use std::fmt::Write;

use super::split::{AboveBar, Extent, Split};
use super::{Derivation, Formula, Piece, Sign, to_ascii, width_of};

/// How many characters of code fit across a page.
const WIDTH: usize = 122;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[landscape,margin=15mm]{geometry}
\usepackage{color}
% \inference{rule}{premises}{conclusion}
\newcommand{\inference}[3]{\mbox{\renewcommand{\arraystretch}{1.2}%
  \begin{tabular}[b]{@{}c@{}}$#2$\\\hline$#3$\end{tabular}\,\raisebox{1.9ex}{\scriptsize #1}}}
\newcommand{\fails}[1]{\mbox{\color{red}\fbox{$\times\;#1$}}}
% Shrinks a tree only if it is still too wide.
\newsavebox{\treebox}
\usepackage{graphicx}
\newcommand{\tree}[1]{\sbox{\treebox}{$#1$}\par\bigskip
  \ifdim\wd\treebox>\linewidth\resizebox{\linewidth}{!}{\usebox{\treebox}}\else\usebox{\treebox}\fi\par}
\setlength{\parindent}{0pt}
\pagestyle{empty}
\begin{document}
";

pub fn document(trees: &[Derivation]) -> String {
    let mut text = PREAMBLE.to_owned();
    if trees.is_empty() {
        text += "There is nothing to derive.\n";
    }
    for tree in trees.iter() {
        section(tree, &mut text);
    }
    text + "\n\\end{document}\n"
}

fn section(tree: &Derivation, out: &mut String) {
    _ = writeln!(out, "\n\\section*{{${}$}}", math(&tree.title));
    let measure = |node: usize, premises: &[Extent]| {
        let node = &tree.nodes[node];
        let row = premises.iter().map(|premise| premise.width + 4).sum::<usize>();
        Extent::line(
            row.saturating_sub(4).max(width_of(&node.statement(false))) + node.rule.len() * 11 / 10,
        )
    };
    let split = Split::new(tree, WIDTH, measure);
    for &part in &split.parts {
        let name = split.name(part).map(|name| math(&name) + "\\;=\\;").unwrap_or_default();
        _ = write!(out, "\\tree{{{name}");
        inference(tree, &split, part, 1, out);
        *out += "}\n";
    }
    let failures = tree.nodes.iter().filter_map(|node| {
        Some((node, node.failure.as_ref().filter(|reason| !reason.is_empty())?))
    });
    for (node, reason) in failures {
        let parts = reason
            .split('`')
            .enumerate()
            .map(|(index, part)| if index % 2 == 1 { typewriter(part) } else { roman(part) });
        _ = writeln!(
            out,
            "\\bigskip $\\fails{{{}}}$\\quad {}\\par",
            math(&node.conclusion),
            parts.collect::<String>()
        );
    }
    for (position, line) in tree.legend.iter().enumerate() {
        _ = writeln!(
            out,
            "{} ${}$\\par",
            if position == 0 { "\\bigskip where" } else { "\\phantom{where}" },
            math(line)
        );
    }
    // A tree has no room for remarks, so they follow it, premises first.
    for node in tree.nodes.iter().filter(|node| !node.remarks.is_empty()) {
        _ = writeln!(out, "\\medskip ${}$\\par", math(&node.conclusion));
        for remark in node.remarks.iter() {
            _ = writeln!(out, "\\qquad ${}$\\par", math(remark));
        }
    }
}

/// A part is only a few levels tall, so this recursion is shallow.
fn inference(tree: &Derivation, split: &Split, index: usize, depth: usize, out: &mut String) {
    let node = &tree.nodes[index];
    let conclusion = if node.failure.is_some() {
        format!("\\fails{{{}}}", math(&node.conclusion))
    } else {
        math(&node.conclusion)
    };
    if node.rule.is_empty() {
        return *out += &conclusion;
    }
    let new_line = format!("\n{}", "  ".repeat(depth));
    _ = write!(out, "\\inference{{{}}}{{", node.rule.replace('_', "\\_"));
    for (position, premise) in split.premises(index).into_iter().enumerate() {
        out.extend([if position > 0 { " \\qquad" } else { "" }, &new_line]);
        match premise {
            AboveBar::Drawn(premise) => inference(tree, split, premise, depth + 1, out),
            AboveBar::Named(name) => *out += &math(&name),
        }
    }
    _ = write!(out, "}}%{new_line}{{{conclusion}}}");
}

fn math(formula: &Formula) -> String {
    let pieces = formula.0.iter().map(|piece| match piece {
        // TeX reads a line at a time into a buffer, and has a widest box.
        Piece::Code(text) => typewriter(&crate::base::source::shorten(text, 1000)),
        Piece::Words(text) => format!("\\mbox{{{}}}", roman(text)),
        Piece::Name("D", Some(number)) => format!("\\mathcal{{D}}_{{{number}}}"),
        Piece::Name(letter, Some(number)) => format!("{letter}_{{{number}}}"),
        Piece::Name(letter, None) => (*letter).to_owned(),
        Piece::Sign(Sign([.., latex])) => (*latex).to_owned(),
    });
    pieces.collect()
}

/// The typewriter font has every ASCII character at its own number, so that none is a command.
fn typewriter(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            ' ' | '\t' | '\n' => escaped += "~",
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' => {
                _ = write!(escaped, "\\symbol{{{}}}", u32::from(c))
            }
            // The straight forms, which make no ligature.
            '\'' => escaped += "\\symbol{13}",
            '`' => escaped += "\\symbol{18}",
            '…' => escaped += "\\ensuremath{\\ldots}",
            '⟨' => escaped += "\\ensuremath{\\langle}",
            '⟩' => escaped += "\\ensuremath{\\rangle}",
            '!'..='}' => escaped.push(c),
            _ => _ = write!(escaped, "<U+{:04X}>", u32::from(c)),
        }
    }
    format!("\\mbox{{\\texttt{{{escaped}}}}}")
}

fn roman(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || " .,;:()'-/".contains(c);
    to_ascii(text)
        .chars()
        .map(|c| if is_plain(c) { c.to_string() } else { typewriter(&c.to_string()) })
        .collect()
}
