//! Recognises a command that failed because some program is not installed. Only its output shows
//! that, if the program was to be run by a shell or a Makefile.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex_lite::Regex;

use crate::harness::outcome::Outcome;
use crate::host::pattern::pattern;

/// What a shell says, and then what `make` and `env` say.
static COMPLAINT: LazyLock<Regex> = LazyLock::new(|| {
    let of_shell = r": ([\w.+-]+): (?:[Cc]ommand )?not found$";
    let of_others =
        r"^\S*(?:make(?:\[\d+\])?|env): ['‘]?([\w.+-]+)['’]?: No such file or directory$";
    pattern(&format!("(?m){of_shell}|{of_others}"))
});

/// The programs that these outcomes complain of.
pub fn named_in<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> BTreeSet<String> {
    let details = outcomes.into_iter().map(|outcome| &outcome.details);
    let names = details
        .flat_map(|text| COMPLAINT.captures_iter(text))
        .filter_map(|found| found.get(1).or(found.get(2)))
        .map(|name| name.as_str().to_owned());
    names.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::outcome::Status;

    #[test]
    fn each_wording_gives_its_name() {
        let details = "sh: 1: a: not found\nbash: line 3: b: command not found\n\
            make[1]: c++: No such file or directory\nmake: d: Command not found\n\
            /usr/bin/env: ‘e’: No such file or directory\n\
            sh: 1: ./mine: not found\ncat: data: No such file or directory\n";
        let outcome =
            Outcome { details: details.into(), ..Outcome::brief("t", Status::Failed, "") };
        assert_eq!(Vec::from_iter(named_in([&outcome])), ["a", "b", "c++", "d", "e"]);
    }
}
