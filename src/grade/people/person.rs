//! Tells whether a download, a roster and a `team.txt` speak of the same person. An ID decides where there
//! is one, and else a name, but only if it fits just one person.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::base::diagnostic::listed;
use crate::base::source::to_display;

/// What people write when they have no ID to give.
const NO_IDS: [&str; 7] = ["n/a", "na", "none", "null", "unknown", "tbd", "#n/a"];
/// A file's name can have 255 bytes, and this leaves room for an ID and an extension.
const MAX_NAME_BYTES: usize = 160;

#[derive(Clone, Default, PartialEq)]
pub struct Person {
    pub name: String,
    pub number: Option<Number>,
    /// Student numbers, logins and email addresses.
    pub ids: Vec<String>,
}

/// The number by which one system knows a person, which means nothing elsewhere.
#[derive(Clone, PartialEq, Eq)]
pub enum Number {
    Canvas(String),
    Moodle(String),
}

/// Why no one person was found.
pub enum Miss {
    Nobody,
    /// It could be any of the people that this names.
    Unclear(String),
}

impl Person {
    /// One of whom only `text` is known, which may be a name or an ID.
    pub fn called(text: &str) -> Self {
        let is_number = |word: &&str| word.len() >= 5 && word.bytes().all(|b| b.is_ascii_digit());
        let ids = text.split([' ', '_']).filter(is_number).chain([text]);
        Self { name: text.to_owned(), number: None, ids: ids.map(str::to_owned).collect() }
    }

    /// The position of the same person `among` others.
    pub fn find(&self, among: &[&Self]) -> Result<usize, Miss> {
        let those = |fits: fn(&Self, &Self) -> bool| -> Vec<usize> {
            let may_be = |&at: &usize| !self.has_another_number_than(among[at]);
            (0..among.len()).filter(|&at| fits(self, among[at])).filter(may_be).collect()
        };
        let unclear = |found: &[usize]| {
            let names: Vec<String> = found.iter().map(|&at| among[at].described()).collect();
            Err(Miss::Unclear(listed(&names, "or")))
        };
        if let [only] = those(Self::has_the_number_of)[..] {
            return Ok(only);
        }
        let (by_id, by_name) = (those(Self::shares_an_id_with), those(Self::has_the_name_of));
        let by_both: Vec<usize> = by_id.iter().copied().filter(|at| by_name.contains(at)).collect();
        // If the ID is one person's and the name another's, one of the two was mistyped.
        let found = if by_both.is_empty() { [by_id, by_name].concat() } else { by_both };
        match found[..] {
            [] => Err(Miss::Nobody),
            [only] if self.is_surely(among[only]) || self.has_the_name_of(among[only]) => Ok(only),
            _ => unclear(&found),
        }
    }

    /// Whether an ID says that they are one person. People type their student numbers themselves, so those count only
    /// if the names do not say otherwise.
    pub fn is_surely(&self, other: &Self) -> bool {
        let lettered =
            self.ids.iter().filter(|id| id.contains(char::is_alphabetic)).cloned().collect();
        self.has_the_number_of(other)
            || Self { ids: lettered, ..self.clone() }.shares_an_id_with(other)
            || self.shares_an_id_with(other) && self.may_have_the_name_of(other)
    }

    /// A team in Moodle has a number too, which may well be some student's.
    fn has_the_number_of(&self, other: &Self) -> bool {
        match &self.number {
            Some(Number::Moodle(_)) => {
                self.number == other.number && self.may_have_the_name_of(other)
            }
            Some(Number::Canvas(_)) => self.number == other.number,
            None => false,
        }
    }

    /// Whether the names have a word in common, or one of them is not known.
    fn may_have_the_name_of(&self, other: &Self) -> bool {
        let is_unknown = |one: &Self| one.name.is_empty() || one.ids.contains(&one.name);
        let theirs = words(&format!("{} {}", other.name, other.ids.join(" ")));
        is_unknown(self)
            || is_unknown(other)
            || self.has_the_name_of(other)
            || words(&self.name).iter().any(|word| theirs.contains(word))
    }

    fn has_another_number_than(&self, other: &Self) -> bool {
        match (&self.number, &other.number) {
            (Some(Number::Canvas(own)), Some(Number::Canvas(theirs)))
            | (Some(Number::Moodle(own)), Some(Number::Moodle(theirs))) => own != theirs,
            _ => false,
        }
    }

    /// A login is often what comes before the `@` of an address.
    fn shares_an_id_with(&self, other: &Self) -> bool {
        let is_login = |login: &str, address: &str| {
            address.split_once('@').is_some_and(|(start, _)| start == login)
        };
        let theirs: Vec<String> = other.ids.iter().map(|id| plain_id(id)).collect();
        let is_theirs = |own: String| {
            !own.is_empty()
                && theirs.iter().any(|id| *id == own || is_login(id, &own) || is_login(&own, id))
        };
        self.ids.iter().map(|id| plain_id(id)).any(is_theirs)
            || other.number.as_ref().is_some_and(|number| number.text() == self.name)
    }

    /// Systems differ in whether the family name comes first, and Canvas leaves out the spaces.
    fn has_the_name_of(&self, other: &Self) -> bool {
        let (own, theirs) = (words(&self.name), words(&other.name));
        let is_a_turn_of = |one: &[String], words: &[String]| {
            (0..words.len()).any(|at| words[at..].concat() + &words[..at].concat() == one.concat())
        };
        is_a_turn_of(&own, &theirs) || is_a_turn_of(&theirs, &own)
    }

    /// Whether both have a student number, and yet share no ID.
    pub fn has_another_id_than(&self, other: &Self) -> bool {
        let has_number = |one: &Self| one.ids.iter().any(|id| plain_id(id).parse::<u64>().is_ok());
        has_number(self) && has_number(other) && !self.shares_an_id_with(other)
    }

    pub fn some_id(&self) -> Option<&str> {
        let number = self.number.as_ref().map(Number::text);
        number
            .into_iter()
            .chain(self.ids.iter().map(String::as_str))
            .find(|id| *id != self.name && !id.is_empty())
    }

    /// The name, with an ID that tells it from a namesake's.
    pub fn described(&self) -> String {
        match self.some_id() {
            Some(id) if self.name.is_empty() => id.to_owned(),
            Some(id) => format!("{} ({id})", self.name),
            None => self.name.clone(),
        }
    }
}

impl Number {
    fn text(&self) -> &str {
        let (Self::Canvas(text) | Self::Moodle(text)) = self;
        text
    }
}

/// The words of `text`, in lower case and without accents.
pub fn words(text: &str) -> Vec<String> {
    let plain = text.nfkd().filter(|&c| !is_combining_mark(c)).collect::<String>().to_lowercase();
    let words = plain.split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// An ID as it is compared. A spreadsheet drops the zeros that start a number, and may add `.0` or quotes.
pub fn plain_id(id: &str) -> String {
    let id: String = id.nfkd().filter(|c| !c.is_whitespace()).collect::<String>().to_lowercase();
    if id.contains(char::is_alphabetic) {
        let id = id.trim_matches(['\'', '"', '=']);
        return if NO_IDS.contains(&id) { "" } else { id }.to_owned();
    }
    let whole = id.strip_suffix(".0").or(id.strip_suffix(".00")).unwrap_or(&id);
    whole.chars().filter(char::is_ascii_digit).skip_while(|&digit| digit == '0').collect()
}

/// A name as the name of a file, which is not hidden, and is no path.
pub fn file_name(name: &str) -> String {
    let name = to_display(name.trim().trim_start_matches('.').as_bytes()).replace('/', "_");
    name[..name.floor_char_boundary(MAX_NAME_BYTES)].to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_person_is_found_only_if_it_is_clear_who() {
        let person =
            |name: &str, id: &str| Person { name: name.into(), number: None, ids: vec![id.into()] };
        let roster = [
            person("Núñez Peña, Ana", "00-123-456"),
            person("Wei Li", "wli@example.edu"),
            person("Li, Wei", "777"),
        ];
        let roster = Vec::from_iter(&roster);
        for (name, id, found) in [
            ("nunezpenaana", "", "0"),
            ("Ana Nun\u{303}ez-Pen\u{303}a", "", "0"),
            ("Anita Peña", "123456.0", "0"),
            ("Bobby Tables", "123456", "Núñez Peña, Ana (00-123-456)"),
            ("Wei Li", "WLI", "1"),
            ("Ana", "", ""),
            ("", "", ""),
            ("Wei Li", "", "Wei Li (wli@example.edu) or Li, Wei (777)"),
            ("Ana Núñez Peña", "777", "Li, Wei (777) or Núñez Peña, Ana (00-123-456)"),
        ] {
            let said = match person(name, id).find(&roster) {
                Ok(position) => position.to_string(),
                Err(Miss::Nobody) => String::new(),
                Err(Miss::Unclear(names)) => names,
            };
            assert_eq!(said, found, "{name}");
        }
    }
}
