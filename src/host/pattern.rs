//! Makes the regular expressions that are written in oatc's own source.

use regex_lite::Regex;

/// A mistake in `text` is a bug in oatc, so it panics. What a user has written must not come here.
pub fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the patterns in oatc's source should be valid")
}
