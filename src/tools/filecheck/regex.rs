//! Matches POSIX's extended regular expressions, as FileCheck does. Rust's crates take the first
//! alternative that fits and POSIX takes the longest, so this gives every place where a match can end.

use std::collections::BTreeSet;

const MAX_DEPTH: usize = 50;
/// POSIX allows no more in `{n,m}`.
const MAX_REPEATS: usize = 255;

pub enum Regex {
    /// Whether it matches each byte.
    Byte(Box<[bool; 256]>),
    LineStart,
    LineEnd,
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeat {
        body: Box<Regex>,
        least: usize,
        most: usize,
    },
}

type Class = fn(&u8) -> bool;
type Parsed<T = Regex> = Result<T, &'static str>;

impl Regex {
    pub fn parse(text: &str) -> Parsed {
        let mut parser = Parser { rest: text.as_bytes(), depth: 0 };
        let regex = parser.choice()?;
        if parser.rest.is_empty() { Ok(regex) } else { Err("a `)` has no `(`") }
    }

    /// Where a match in `text` can end, if it starts at any of `starts`.
    pub fn ends(&self, text: &[u8], starts: BTreeSet<usize>) -> BTreeSet<usize> {
        let is_line_end = |at: usize| text.get(at).is_none_or(|&byte| byte == b'\n');
        match self {
            Self::Byte(set) => {
                let fits = |&at: &usize| text.get(at).is_some_and(|&byte| set[usize::from(byte)]);
                starts.into_iter().filter(fits).map(|at| at + 1).collect()
            }
            Self::LineStart => {
                starts.into_iter().filter(|&at| at == 0 || is_line_end(at - 1)).collect()
            }
            Self::LineEnd => starts.into_iter().filter(|&at| is_line_end(at)).collect(),
            Self::Sequence(parts) => parts.iter().fold(starts, |at, part| part.ends(text, at)),
            Self::Choice(all) => {
                all.iter().flat_map(|one| one.ends(text, starts.clone())).collect()
            }
            _ if starts.is_empty() => starts,
            Self::Repeat { body, least, most } => {
                let mut newest = (0..*least).fold(starts, |at, _| body.ends(text, at));
                let mut all = newest.clone();
                for _ in *least..*most {
                    newest = body.ends(text, newest);
                    newest.retain(|&at| all.insert(at));
                    if newest.is_empty() {
                        break;
                    }
                }
                all
            }
        }
    }
}

fn bytes_where(holds: impl Fn(u8) -> bool) -> Regex {
    Regex::Byte(Box::new(std::array::from_fn(|byte| holds(byte as u8))))
}

struct Parser<'a> {
    rest: &'a [u8],
    depth: usize,
}

impl Parser<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    fn choice(&mut self) -> Parsed {
        let mut all = Vec::new();
        loop {
            let mut parts = Vec::new();
            while !matches!(self.rest, [] | [b'|' | b')', ..]) {
                parts.push(self.repeated()?);
            }
            if parts.is_empty() {
                return Err("a part of it is empty");
            }
            all.push(Regex::Sequence(parts));
            if !self.eat("|") {
                return Ok(Regex::Choice(all));
            }
        }
    }

    fn repeated(&mut self) -> Parsed {
        let atom = self.atom()?;
        let (least, most) = match self.rest {
            [b'*', ..] => (0, usize::MAX),
            [b'+', ..] => (1, usize::MAX),
            [b'?', ..] => (0, 1),
            [b'{', b'0'..=b'9', ..] => self.bounds()?,
            _ => return Ok(atom),
        };
        self.next();
        Ok(Regex::Repeat { body: Box::new(atom), least, most })
    }

    /// `{n}`, `{n,}` or `{n,m}`, up to the `}`.
    fn bounds(&mut self) -> Parsed<(usize, usize)> {
        const FAULTY: &str = "a `{n,m}` is faulty";
        let end = memchr::memchr(b'}', self.rest).ok_or(FAULTY)?;
        let inside = str::from_utf8(&self.rest[1..end]).or(Err(FAULTY))?;
        self.rest = &self.rest[end..];
        let number = |text: &str| text.parse().ok().filter(|&count| count <= MAX_REPEATS);
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let most = if most.is_empty() { Some(usize::MAX) } else { number(most) };
        number(least).zip(most).filter(|(least, most)| least <= most).ok_or(FAULTY)
    }

    fn atom(&mut self) -> Parsed {
        let literal = |wanted| bytes_where(|byte| byte == wanted);
        Ok(match self.next().ok_or("it ends too soon")? {
            b'(' if self.eat(")") => Regex::Sequence(Vec::new()),
            b'(' if self.depth == MAX_DEPTH => return Err("it has too many `(` inside each other"),
            b'(' => {
                self.depth += 1;
                let inside = self.choice()?;
                self.depth -= 1;
                self.eat(")").then_some(inside).ok_or("a `(` has no `)`")?
            }
            b'*' | b'+' | b'?' => return Err("a `*`, `+` or `?` has nothing to repeat"),
            b'{' if matches!(self.rest, [b'0'..=b'9', ..]) => {
                return Err("a `{n}` has nothing to repeat");
            }
            b'^' => Regex::LineStart,
            b'$' => Regex::LineEnd,
            b'.' => bytes_where(|byte| byte != b'\n'),
            b'[' => self.bracketed()?,
            b'\\' => match self.next().ok_or("it ends in `\\`")? {
                // FileCheck takes `\d` for `d`, which is never what was meant.
                byte if byte.is_ascii_alphanumeric() => {
                    return Err(
                        "POSIX has no `\\d`, `\\w` or the like; write `[0-9]` or `[[:alnum:]_]`",
                    );
                }
                byte => literal(byte),
            },
            byte => literal(byte),
        })
    }

    /// What follows a `[`. A `\` there stands for itself, and so does a `]` that comes first.
    fn bracketed(&mut self) -> Parsed {
        const UNCLOSED: &str = "a `[` has no `]`";
        let is_negated = self.eat("^");
        let mut members = Vec::new();
        while members.is_empty() || !self.eat("]") {
            if self.eat("[:") {
                let is_in = self.class()?;
                members.extend((0..128).filter(is_in));
                continue;
            }
            let first = self.next().ok_or(UNCLOSED)?;
            let is_range = !self.rest.starts_with(b"-]") && self.eat("-");
            let last = if is_range { self.next().ok_or(UNCLOSED)? } else { first };
            if last < first {
                return Err("a range goes backwards");
            }
            members.extend(first..=last);
        }
        Ok(bytes_where(|byte| {
            members.contains(&byte) != is_negated && !(is_negated && byte == b'\n')
        }))
    }

    fn class(&mut self) -> Parsed<Class> {
        let classes: [(_, Class); 12] = [
            ("alnum:]", u8::is_ascii_alphanumeric),
            ("alpha:]", u8::is_ascii_alphabetic),
            ("blank:]", |byte| b" \t".contains(byte)),
            ("cntrl:]", u8::is_ascii_control),
            ("digit:]", u8::is_ascii_digit),
            ("graph:]", u8::is_ascii_graphic),
            ("lower:]", u8::is_ascii_lowercase),
            ("print:]", |byte| (b' '..=b'~').contains(byte)),
            ("punct:]", u8::is_ascii_punctuation),
            ("space:]", |byte| b" \t\n\x0b\x0c\r".contains(byte)),
            ("upper:]", u8::is_ascii_uppercase),
            ("xdigit:]", u8::is_ascii_hexdigit),
        ];
        let found = classes.into_iter().find(|(name, _)| self.eat(name));
        found.map(|(_, holds)| holds).ok_or("it has a `[:class:]` of no known name")
    }
}
