//! Finds the name that a misspelt one was meant to be.

use super::Diagnostic;

/// The candidate nearest to `name`, if one is near enough to be a slip of the fingers.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // One letter is no likeness, but two letters have room for one slip.
    let allowed = |candidate: &str| match name.len().max(candidate.len()) {
        0 | 1 => 0,
        longer => (longer / 3).clamp(1, 3),
    };
    // Case and underscores are free, so `printInt` finds `print_int`.
    let plain = |text: &str| text.replace('_', "").to_lowercase();
    let wanted = plain(name);
    // A slip adds or loses one letter at most. That rules most names out, for far less work.
    let own = letters(name);
    let may_be_near = |candidate: &&str| {
        let other = letters(candidate);
        (own & !other).count_ones().max((other & !own).count_ones()) as usize <= allowed(candidate)
    };
    candidates
        .into_iter()
        .filter(|&candidate| candidate != name && candidate.len().abs_diff(name.len()) <= 3)
        .take(10_000)
        .filter(|candidate| candidate.len() <= 64)
        .filter(may_be_near)
        .map(|candidate| (strsim::osa_distance(&wanted, &plain(candidate)), candidate))
        .filter(|&(distance, candidate)| distance <= allowed(candidate))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// The set of letters and digits in `name`, in either case, as bits.
fn letters(name: &str) -> u64 {
    let digits = name.chars().filter_map(|c| c.to_digit(36));
    digits.fold(0, |set, digit| set | 1 << digit)
}

/// The help line for the result of [`nearest`].
pub fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    nearest(name, candidates).map(question)
}

fn question(near: &str) -> String {
    format!("did you mean `{near}`?")
}

impl Diagnostic {
    /// Suggests that the name which this is about was meant to be `near`.
    pub(crate) fn maybe_meant(self, near: Option<&str>) -> Self {
        let (Some(near), span) = (near, self.span()) else { return self };
        self.help(question(near)).edit(span, near).guessed(true)
    }
}
