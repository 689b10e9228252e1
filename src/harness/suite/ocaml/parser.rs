//! Parses the part of OCaml that lists of tests are written in. It never fails: whatever it cannot
//! read becomes opaque, up to the nearest closing bracket or the next definition.

use std::rc::Rc;

use super::lexer::{self, OcamlToken, Placed};
use super::syntax::{Case, Definition, Form, FormId, Phrase, last_part};
use crate::base::arena::Arena;
use crate::base::stack::with_room;

const KEYWORDS: &str = "and as asr class constraint do done downto else end exception external fun function \
    functor if in include inherit initializer land lazy let lor lsl lsr lxor match method mod module \
    mutable new nonrec object of open or private rec then to try type val virtual when with";
const PHRASE_STARTS: [&str; 6] = ["let", "open", "include", "module", "type", "exception"];

/// How tightly a comma binds. Operators bind more tightly, apart from assignment.
const TUPLE: u8 = 2;

/// Gives how tightly an operator binds, and whether it groups to the right.
fn precedence(operator: &str) -> Option<(u8, bool)> {
    Some(match operator {
        "|" | "->" | "|]" => return None,
        ":=" | "<-" => (1, true),
        "||" => (3, true),
        "&&" => (4, true),
        "::" => (7, true),
        "!=" => (5, false),
        "mod" | "land" | "lor" | "lxor" => (9, false),
        "lsl" | "lsr" | "asr" => (10, true),
        _ if operator.starts_with("**") => (10, true),
        _ => match operator.bytes().next()? {
            b'=' | b'<' | b'>' | b'|' | b'&' | b'$' => (5, false),
            b'@' | b'^' => (6, true),
            b'+' | b'-' => (8, false),
            b'*' | b'/' | b'%' => (9, false),
            _ => return None,
        },
    })
}

pub fn parse(text: &[u8], forms: &mut Arena<Form>) -> Vec<Phrase> {
    let mut parser = OcamlParser { tokens: lexer::lex(text).0, at: 0, forms };
    let mut phrases = Vec::new();
    while parser.at < parser.tokens.len() {
        if !parser.eat(";;") {
            let start = parser.at;
            let phrase = parser.phrase().filter(|_| parser.is_between_phrases());
            phrases.push(phrase.unwrap_or_else(|| parser.skip_phrase(start)));
        }
    }
    phrases
}

/// Each of its methods gives `None` if the tokens are not what it reads.
struct OcamlParser<'a> {
    tokens: Vec<Placed>,
    at: usize,
    forms: &'a mut Arena<Form>,
}

impl OcamlParser<'_> {
    fn next(&self) -> &str {
        self.tokens.get(self.at).map_or("", Placed::spelling)
    }

    fn eat(&mut self, spelling: &str) -> bool {
        let is_next = self.next() == spelling;
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, spelling: &str) -> Option<()> {
        self.eat(spelling).then_some(())
    }

    fn word(&mut self) -> Option<Rc<str>> {
        let OcamlToken::Word(word) = &self.tokens.get(self.at)?.token else { return None };
        self.at += 1;
        Some(word.as_str().into())
    }

    /// Moves past one token, or past a pair of brackets and all that is in them.
    fn skip(&mut self) {
        self.at = self.tokens[self.at].partner.unwrap_or(self.at) + 1;
    }

    fn construct(&mut self, tag: &str, fields: &[FormId]) -> FormId {
        self.forms.add(Form::Construct { tag: tag.into(), fields: fields.into() })
    }

    fn call(&mut self, name: &str, arguments: &[FormId]) -> FormId {
        let function = self.forms.add(Form::Name(name.into()));
        self.forms.add(Form::Apply { function, arguments: arguments.into() })
    }

    /// Stands for the tokens from `start` up to here. Only the strings and the names among them are kept.
    fn opaque(&mut self, start: usize) -> FormId {
        let (mut parts, mut names) = (Vec::new(), Vec::new());
        for placed in &self.tokens[start..self.at] {
            match &placed.token {
                OcamlToken::Text(text) => {
                    parts.push(self.forms.add(Form::Text(text.as_slice().into())))
                }
                OcamlToken::Word(word) => names.push(word.as_str().into()),
                _ => {}
            }
        }
        self.forms.add(Form::Opaque { parts: parts.into(), names: names.into() })
    }

    /// A form whose value depends on these `parts` in a way that is not known.
    fn unknown(&mut self, parts: &[FormId]) -> FormId {
        self.forms.add(Form::Opaque { parts: parts.into(), names: [].into() })
    }

    fn is_between_phrases(&self) -> bool {
        self.at == self.tokens.len() || self.next() == ";;" || PHRASE_STARTS.contains(&self.next())
    }

    fn phrase(&mut self) -> Option<Phrase> {
        let start = self.at;
        if self.eat("open") || self.eat("include") {
            self.eat("!");
            return Some(Phrase::Open(self.word()?));
        }
        if self.eat("module") {
            let short = self.word()?;
            self.expect("=")?;
            if self.next() == "struct" {
                let opening = self.at;
                self.skip();
                return Some(Phrase::Module { name: short, contents: self.opaque(opening) });
            }
            return Some(Phrase::Alias { short, long: self.word()? });
        }
        if self.eat("let")
            && let Some(definition) = self.definition()
            && self.next() != "in"
        {
            return Some(Phrase::Define(definition));
        }
        self.at = start;
        Some(Phrase::Evaluate(self.sequence()?))
    }

    /// Gives up on the phrase at `start`. The next one is the first that is not indented further.
    fn skip_phrase(&mut self, start: usize) -> Phrase {
        self.at = start;
        self.skip();
        while self.at < self.tokens.len()
            && !(self.is_between_phrases()
                && self.tokens[self.at].column <= self.tokens[start].column)
        {
            self.skip();
        }
        let value = self.opaque(start);
        // Its name must still hide any earlier definition.
        let mut words = self.tokens[start..self.at].iter().map(Placed::spelling);
        match (words.next(), words.find(|&word| word != "rec")) {
            (Some("let"), Some(name)) => {
                let bindings = [(self.forms.add(Form::Name(name.into())), value)].into();
                Phrase::Define(Definition { is_recursive: false, bindings })
            }
            _ => Phrase::Evaluate(value),
        }
    }

    /// What follows a `let`, up to any `in`.
    fn definition(&mut self) -> Option<Definition> {
        let is_recursive = self.eat("rec");
        let mut bindings = vec![self.binding()?];
        while self.eat("and") {
            bindings.push(self.binding()?);
        }
        Some(Definition { is_recursive, bindings: bindings.into() })
    }

    /// `f x y = e`, or `a, b = e`.
    fn binding(&mut self) -> Option<(FormId, FormId)> {
        let mut names = vec![self.atom()?];
        while self.eat(",") {
            names.push(self.atom()?);
        }
        let pattern = if let [only] = names[..] { only } else { self.construct(",", &names) };
        Some((pattern, self.function_ending_in("=")?))
    }

    /// Any parameters, a result type, the `separator`, and the body.
    fn function_ending_in(&mut self, separator: &str) -> Option<FormId> {
        let start = self.at;
        let parameters = self.atoms()?;
        let has_labels =
            self.tokens[start..self.at].iter().any(|one| ["~", "?"].contains(&one.spelling()));
        let labelled = has_labels.then(|| self.opaque(start));
        if self.eat(":") {
            while self.at < self.tokens.len() && self.next() != separator {
                self.skip();
            }
        }
        self.expect(separator)?;
        let mut body = self.sequence()?;
        for &pattern in parameters.iter().rev() {
            body = self.forms.add(Form::Function([Case { pattern, guard: None, body }].into()));
        }
        // A labelled parameter gets no value, but it must still hide any outer name.
        if let Some(pattern) = labelled {
            let definition =
                Definition { is_recursive: false, bindings: [(pattern, self.unknown(&[]))].into() };
            body = self.forms.add(Form::Let { definition, body });
        }
        Some(body)
    }

    /// `a; b; c`
    fn sequence(&mut self) -> Option<FormId> {
        let steps = self.separated_by_semicolons()?;
        Some(if let [only] = steps[..] {
            only
        } else {
            self.forms.add(Form::Sequence(steps.into()))
        })
    }

    fn separated_by_semicolons(&mut self) -> Option<Vec<FormId>> {
        let mut items = vec![self.expression(0)?];
        while self.eat(";") && ![")", "]", "|]", "end", "in", ";;"].contains(&self.next()) {
            items.push(self.expression(0)?);
        }
        Some(items)
    }

    /// An expression whose operators all bind at least as tightly as `weakest`.
    fn expression(&mut self, weakest: u8) -> Option<FormId> {
        let mut left = with_room(|| self.operand())?;
        loop {
            if self.next() == "," && weakest <= TUPLE {
                let mut fields = vec![left];
                while self.eat(",") {
                    fields.push(self.expression(TUPLE + 1)?);
                }
                left = self.construct(",", &fields);
            }
            let operator = self.next().to_owned();
            let Some((level, groups_right)) =
                precedence(&operator).filter(|&(level, _)| level >= weakest)
            else {
                return Some(left);
            };
            self.at += 1;
            let right =
                with_room(|| self.expression(if groups_right { level } else { level + 1 }))?;
            left = match operator.as_str() {
                "::" => self.construct("::", &[left, right]),
                // These two do not always evaluate their right side.
                "&&" => {
                    let no = self.construct("false", &[]);
                    self.choice(left, right, no)
                }
                "||" => {
                    let yes = self.construct("true", &[]);
                    self.choice(left, yes, right)
                }
                _ => self.call(&operator, &[left, right]),
            };
        }
    }

    /// An `if`, which is a `match` on `true` and `false`.
    fn choice(&mut self, subject: FormId, yes: FormId, no: FormId) -> FormId {
        let cases = [("true", yes), ("false", no)].map(|(tag, body)| Case {
            pattern: self.construct(tag, &[]),
            guard: None,
            body,
        });
        self.forms.add(Form::Match { subject, cases: cases.into(), handlers: [].into() })
    }

    fn operand(&mut self) -> Option<FormId> {
        let form = if self.eat("let") {
            if self.eat("open") {
                self.eat("!");
                let module = self.word()?;
                self.expect("in")?;
                let body = self.sequence()?;
                return Some(self.forms.add(Form::Open { module, body }));
            }
            let definition = self.definition()?;
            self.expect("in")?;
            Form::Let { definition, body: self.sequence()? }
        } else if self.eat("fun") {
            return self.function_ending_in("->");
        } else if self.eat("function") {
            let [cases, _] = self.cases()?;
            Form::Function(cases)
        } else if self.eat("match") {
            let subject = self.sequence()?;
            self.expect("with")?;
            let [cases, handlers] = self.cases()?;
            Form::Match { subject, cases, handlers }
        } else if self.eat("try") {
            let subject = self.sequence()?;
            self.expect("with")?;
            let result = self.forms.add(Form::Name("result".into()));
            let cases = [Case { pattern: result, guard: None, body: result }].into();
            let [handlers, _] = self.cases()?;
            Form::Match { subject, cases, handlers }
        } else if self.eat("if") {
            let condition = self.sequence()?;
            self.expect("then")?;
            let yes = self.expression(TUPLE)?;
            let no =
                if self.eat("else") { self.expression(TUPLE)? } else { self.construct("()", &[]) };
            return Some(self.choice(condition, yes, no));
        } else if self.eat("-") {
            let negated = with_room(|| self.operand())?;
            match self.forms[negated] {
                Form::Number(number) => Form::Number(number.wrapping_neg()),
                _ => return Some(self.call("~-", &[negated])),
            }
        } else {
            return self.application();
        };
        Some(self.forms.add(form))
    }

    /// Gives the ordinary cases, and those that start with `exception`.
    fn cases(&mut self) -> Option<[Rc<[Case]>; 2]> {
        let mut cases = Vec::new();
        let mut handlers = Vec::new();
        self.eat("|");
        loop {
            let list = if self.eat("exception") { &mut handlers } else { &mut cases };
            let mut patterns = vec![self.expression(0)?];
            while self.eat("|") {
                patterns.push(self.expression(0)?);
            }
            let guard = if self.eat("when") { Some(self.expression(0)?) } else { None };
            self.expect("->")?;
            let body = self.sequence()?;
            list.extend(patterns.into_iter().map(|pattern| Case { pattern, guard, body }));
            if !self.eat("|") {
                return Some([cases.into(), handlers.into()]);
            }
        }
    }

    /// `f x y`, or `Constructor (x, y)`.
    fn application(&mut self) -> Option<FormId> {
        let function = self.atom()?;
        let arguments: Rc<[FormId]> = self.atoms()?.into();
        let form = match &self.forms[function] {
            _ if arguments.is_empty() => return Some(function),
            Form::Construct { tag, .. } => Form::Construct { tag: tag.clone(), fields: arguments },
            _ => Form::Apply { function, arguments },
        };
        Some(self.forms.add(form))
    }

    fn atoms(&mut self) -> Option<Vec<FormId>> {
        let mut atoms = Vec::new();
        loop {
            if self.eat("~") || self.eat("?") {
                // A labelled argument is dropped, and so is a labelled parameter. The rest still line up.
                self.atom()?;
                if self.eat(":") {
                    self.atom()?;
                }
            } else if self.is_at_atom() {
                atoms.push(self.atom()?);
            } else {
                return Some(atoms);
            }
        }
    }

    fn is_at_atom(&self) -> bool {
        self.tokens.get(self.at).is_some_and(|placed| match &placed.token {
            OcamlToken::Word(word) => !KEYWORDS.split(' ').any(|keyword| keyword == word),
            OcamlToken::Sign(sign) => placed.partner.is_some() || sign == "!",
            _ => true,
        })
    }

    fn atom(&mut self) -> Option<FormId> {
        let mut atom = with_room(|| self.simple_atom())?;
        while self.eat(".") {
            let part = self.simple_atom()?;
            atom = match &self.forms[atom] {
                // A module before brackets brings its names into scope, as in `Ast.(no_loc e)`.
                Form::Construct { tag, .. } => {
                    self.forms.add(Form::Open { module: tag.clone(), body: part })
                }
                _ => self.unknown(&[atom]),
            };
        }
        Some(atom)
    }

    fn simple_atom(&mut self) -> Option<FormId> {
        if !self.is_at_atom() {
            return None;
        }
        let start = self.at;
        self.at += 1;
        if let Some(closing) = self.tokens[start].partner {
            let inside = self.bracketed(start, closing).filter(|_| self.at == closing);
            self.at = closing + 1;
            return Some(inside.unwrap_or_else(|| self.opaque(start)));
        }
        let form = match &self.tokens[start].token {
            OcamlToken::Text(text) => Form::Text(text.as_slice().into()),
            OcamlToken::Number(number) => Form::Number(*number),
            OcamlToken::Word(word) if is_constructor(word) => {
                Form::Construct { tag: last_part(word).into(), fields: [].into() }
            }
            OcamlToken::Word(word) => Form::Name(word.as_str().into()),
            // This is `!cell`. What a cell holds is never known.
            OcamlToken::Sign(_) => return self.atom().map(|cell| self.unknown(&[cell])),
            _ => return Some(self.unknown(&[])),
        };
        Some(self.forms.add(form))
    }

    /// What stands between the brackets at `opening` and `closing`.
    fn bracketed(&mut self, opening: usize, closing: usize) -> Option<FormId> {
        let is_empty = self.at == closing;
        match self.tokens[opening].spelling() {
            "[" | "[|" => {
                let items = if is_empty { Vec::new() } else { self.separated_by_semicolons()? };
                Some(self.forms.add(Form::List(items.into())))
            }
            "(" | "begin" if is_empty => Some(self.construct("()", &[])),
            "(" if self.at + 1 == closing
                && (precedence(self.next()).is_some() || self.next() == "~-") =>
            {
                let operator = Form::Name(self.next().into());
                self.at = closing;
                Some(self.forms.add(operator))
            }
            "(" | "begin" => {
                let inside = self.sequence()?;
                // A type says nothing about the value.
                if self.next() == ":" {
                    self.at = closing;
                }
                Some(inside)
            }
            _ => None,
        }
    }
}

fn is_constructor(word: &str) -> bool {
    last_part(word).starts_with(char::is_uppercase) || word == "true" || word == "false"
}
