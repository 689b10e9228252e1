//! Cuts IR into lines of words, and marks the names that a compiler is free to choose. It takes any text,
//! so that a golden file works even for IR that oatc cannot read.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use logos::Logos;

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(utf8 = false)]
#[logos(skip r"[ \t]+")]
#[logos(skip(r";[^\r\n]*", allow_greedy = true))]
enum IrToken {
    #[token("\n")]
    LineEnd,
    /// A temporary, a label or a named type.
    #[regex(r#"%([-$._A-Za-z0-9]+|"[^"\r\n]*")"#)]
    Local,
    #[regex(r#"@([-$._A-Za-z0-9]+|"[^"\r\n]*")"#)]
    Global,
    /// In LLVMlite, a string may have line ends in it.
    #[regex(r#"[-$._A-Za-z0-9]+|"[^"]*""#)]
    Word,
}

#[derive(Clone)]
pub struct Line {
    /// Its number in the file.
    pub number: usize,
    pub words: Vec<Word>,
    /// The function that it is in.
    pub function: Option<Vec<u8>>,
}

#[derive(Clone)]
pub struct Word {
    /// The label of a block is kept as it is used, with `%`.
    pub text: Vec<u8>,
    /// The spacing before it, for a diff.
    pub before: Vec<u8>,
    /// Set for a name that may be another. Two words that name one thing have the same number, and the
    /// numbers are given in the order in which the names first appear.
    pub name: Option<usize>,
}

/// What counts of a word in a comparison.
#[derive(PartialEq, Eq)]
pub enum Meaning<'a> {
    Fixed(&'a [u8]),
    Name(usize),
}

impl Line {
    pub fn starts_with(&self, word: &str) -> bool {
        self.words[0].text == word.as_bytes()
    }

    pub fn is_label(&self) -> bool {
        self.words.get(1).is_some_and(|word| word.text == b":")
    }

    pub fn meaning(&self) -> Vec<Meaning<'_>> {
        self.words
            .iter()
            .map(|word| word.name.map_or(Meaning::Fixed(&word.text), Meaning::Name))
            .collect()
    }

    pub fn globals(&self) -> impl Iterator<Item = &[u8]> {
        self.words.iter().map(|word| &*word.text).filter(|text| text.starts_with(b"@"))
    }
}

/// The lines of `text`. The globals that are not `named` come last, in the order of their first uses.
pub fn canonical(text: &[u8], named: &HashSet<String>) -> Vec<Line> {
    let lines = lines(text);
    let items = items(&lines);
    let free_name = |item: &Range<usize>| {
        let first = &lines[item.start];
        let is_definition = first.starts_with("define")
            || first.words[0].text.starts_with(b"@")
                && !first.words.iter().any(|word| word.text == b"external");
        let name = first.globals().next().filter(|_| is_definition)?;
        let plain = String::from_utf8_lossy(&name[1..]).replace('"', "");
        (!named.contains(plain.strip_prefix("oat.").unwrap_or(&plain))).then_some(name)
    };
    let (mut order, mut waiting) = (Vec::new(), HashMap::new());
    for item in &items {
        match free_name(item).filter(|name| !waiting.contains_key(name)) {
            Some(name) => _ = waiting.insert(name, item.clone()),
            None => order.push(item.clone()),
        }
    }
    // The program does not choose the order of the runtime's functions either.
    order.sort_by_key(|item| {
        Some(&lines[item.start])
            .filter(|line| line.starts_with("declare"))
            .map(|line| line.globals().next())
    });
    let free: HashSet<Vec<u8>> = waiting.keys().map(|name| name.to_vec()).collect();
    // Those that nothing uses are taken in the order of what they hold.
    let mut unused = Vec::from_iter(waiting.iter().map(|(&name, item)| (name, item.clone())));
    unused.sort_by_cached_key(|(_, item)| {
        let words = lines[item.clone()].iter().flat_map(|line| &line.words).map(|word| &word.text);
        let is_fixed = |text: &&Vec<u8>| !free.contains(*text) && !text.starts_with(b"%");
        (words.filter(is_fixed).cloned().collect::<Vec<_>>(), item.start)
    });
    let (mut next, mut unused) = (0, unused.into_iter());
    while !waiting.is_empty() {
        let names = match order.get(next) {
            Some(item) => lines[item.clone()].iter().flat_map(Line::globals).collect(),
            None => Vec::from_iter(unused.next().map(|(name, _)| name)),
        };
        next += usize::from(next < order.len());
        order.extend(names.into_iter().filter_map(|name| waiting.remove(name)));
    }
    number_names(order.into_iter().flat_map(|item| lines[item].to_vec()).collect(), &free)
}

/// The positions of each function, and of each line that is in none.
fn items(lines: &[Line]) -> Vec<Range<usize>> {
    let is_one_item = |above: &Line, line: &Line| {
        line.function.is_some() && line.function == above.function && !line.starts_with("define")
    };
    let mut end = 0;
    let range = |item: &[Line]| {
        end += item.len();
        end - item.len()..end
    };
    lines.chunk_by(is_one_item).map(range).collect()
}

fn number_names(mut lines: Vec<Line>, free_globals: &HashSet<Vec<u8>>) -> Vec<Line> {
    let defines_type = |line: &&Line| matches!(&line.words[..], [_, is, word, ..] if is.text == b"=" && word.text == b"type");
    let types: HashSet<Vec<u8>> =
        lines.iter().filter(defines_type).map(|line| line.words[0].text.clone()).collect();
    let mut numbers = HashMap::new();
    let mut scope = 0;
    for line in &mut lines {
        scope += usize::from(line.starts_with("define"));
        for word in &mut line.words {
            let is_local = word.text.starts_with(b"%") && !types.contains(&word.text);
            if is_local || free_globals.contains(&word.text) {
                let next = numbers.len();
                let key = (is_local.then_some(scope), word.text.clone());
                word.name = Some(*numbers.entry(key).or_insert(next));
            }
        }
    }
    lines
}

fn lines(text: &[u8]) -> Vec<Line> {
    let text = with_lf(text);
    let (mut number, mut end) = (1, 0);
    let mut lines = vec![Line { number, words: Vec::new(), function: None }];
    for (token, span) in IrToken::lexer(&text).spanned() {
        number += memchr::memchr_iter(b'\n', &text[span.clone()]).count();
        let before = text[std::mem::replace(&mut end, span.end)..span.start].to_vec();
        match (token, lines.last_mut()) {
            (Ok(IrToken::LineEnd), _) | (_, None) => {
                lines.push(Line { number, words: Vec::new(), function: None })
            }
            (_, Some(line)) => {
                line.words.push(Word { text: text[span].to_vec(), before, name: None })
            }
        }
    }
    let (mut function, mut follows_define) = (None, false);
    lines.retain_mut(|line| {
        if line.words.is_empty() {
            return false;
        }
        let is_define = line.starts_with("define");
        if is_define {
            function = line.globals().next().map(<[u8]>::to_vec);
        } else if line.is_label() {
            line.words[0].text.insert(0, b'%');
        }
        line.function = if line.starts_with("}") { function.take() } else { function.clone() };
        // Nothing can jump to the entry block, so its label may be left out.
        !(std::mem::replace(&mut follows_define, is_define)
            && line.is_label()
            && line.words.len() == 2)
    });
    lines
}

fn with_lf(text: &[u8]) -> Vec<u8> {
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    let joined = lines.flat_map(|line| match line.strip_suffix(b"\r\n") {
        Some(start) => [start, b"\n"].concat(),
        None => line.to_vec(),
    });
    joined.map(|byte| if byte == b'\r' { b'\n' } else { byte }).collect()
}
