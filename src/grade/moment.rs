//! Reads the times that assignments, downloads and rosters give. It never guesses a time zone, or which of
//! two numbers is the month.

use std::fmt;
use std::sync::LazyLock;

use rawzip::time::UtcDateTime;
use regex_lite::{Captures, Regex};
use unicode_normalization::UnicodeNormalization;

use crate::host::pattern::pattern;

const DAY: i64 = 24 * 60 * 60;
/// How the months begin, in English, German and French.
const MONTHS: [&str; 12] = [
    "jan", "feb fev", "mar mrz", "apr avr", "may mai", "jun juin", "jul juil", "aug aou", "sep",
    "oct okt", "nov", "dec dez",
];

#[derive(Clone, Copy)]
pub struct Moment {
    /// The seconds since 1970, by the clock on the wall.
    clock: i64,
    /// How many seconds that clock is ahead of UTC, if that was given.
    offset: Option<i64>,
}

impl Moment {
    /// Finds a date and a time of day in `text`.
    pub fn parse(text: &str) -> Option<Self> {
        Self::read(text, None)
    }

    /// A date alone stands for the end of that day.
    pub fn deadline(text: &str) -> Option<Self> {
        Self::read(text, Some(DAY - 1))
    }

    fn read(text: &str, usual_time: Option<i64>) -> Option<Self> {
        static TIME: LazyLock<Regex> = LazyLock::new(|| {
            let zone = r"(?<zone>z\b|utc|gmt)?(?:(?<sign>[+-])(?<ahead>\d\d?):?(?<more>\d\d)?\b)?(?<named>[a-z]{1,4}t\b)?";
            pattern(&format!(
                r"(?<h>\d\d?):(?<m>\d\d)(?::(?<s>\d\d)(?:\.\d+)?)? *(?:(?<half>[ap])\.?m\.?)? *{zone}"
            ))
        });
        let text = text.nfkd().filter(char::is_ascii).collect::<String>().to_lowercase();
        let date = date_in(&text)?;
        let Some(time) = TIME.captures(&text) else {
            return Some(Self { clock: date + usual_time?, offset: None });
        };
        let part = |name| number(&time, name).unwrap_or(0);
        let hours = match time.name("half").map(|half| half.as_str()) {
            Some(half) => part("h") % 12 + if half == "p" { 12 } else { 0 },
            None => part("h"),
        };
        let seconds = hours * 3600 + part("m") * 60 + part("s");
        let ahead = part("ahead") * 3600 + part("more") * 60;
        let offset = match time.name("sign") {
            Some(sign) => Some(if sign.as_str() == "-" { -ahead } else { ahead }),
            None => time.name("zone").map(|_| 0),
        };
        // A name such as "EST" or "IST" stands for several zones.
        (seconds <= DAY && part("m") < 60 && time.name("named").is_none())
            .then_some(Self { clock: date + seconds, offset })
    }

    pub fn has_zone(self) -> bool {
        self.offset.is_some()
    }

    /// The same moment by the clock of `other`. One that has no zone is taken to be in that of `other`.
    pub fn in_zone_of(self, other: Self) -> Self {
        let shift = self.offset.zip(other.offset).map_or(0, |(own, theirs)| theirs - own);
        Self { clock: self.clock + shift, offset: other.offset.or(self.offset) }
    }

    pub fn seconds_after(self, other: Self) -> i64 {
        self.in_zone_of(other).clock - other.clock
    }

    /// A day that has begun counts.
    pub fn days_after(self, other: Self) -> u64 {
        u64::try_from(self.seconds_after(other)).unwrap_or(0).div_ceil(DAY.unsigned_abs())
    }

    pub fn plus_days(self, days: f64) -> Self {
        Self { clock: self.clock + (days * DAY as f64) as i64, ..self }
    }
}

/// The start of the day that `text` names.
fn date_in(text: &str) -> Option<i64> {
    static FORMS: LazyLock<[Regex; 5]> = LazyLock::new(|| {
        [
            r"\b(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)",
            r"\b(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4}|\d\d)\b",
            r"\b(?<day>\d\d?)(?<unclear>/)(?<month>\d\d?)/(?<year>\d{4}|\d\d)\b",
            r"\b(?<day>\d\d?)\.?[ -](?<name>[a-z]{3,})\.?,?[ -](?<year>\d{4})\b",
            r"(?<name>[a-z]{3,})\.? (?<day>\d\d?),? (?<year>\d{4})\b",
        ]
        .map(pattern)
    });
    let found = FORMS.iter().find_map(|form| form.captures(text))?;
    let (year, mut day) = (number(&found, "year")?, number(&found, "day")?);
    let mut month = number(&found, "month").or_else(|| {
        let is_it = |starts: &&str| starts.split(' ').any(|start| found["name"].starts_with(start));
        MONTHS.iter().position(is_it).map(|position| position as i64 + 1)
    })?;
    if found.name("unclear").is_some() && day != month {
        (day, month) = (day.max(month), day.min(month));
        if day <= 12 {
            return None;
        }
    }
    let year = if year < 100 { year + 2000 } else { year };
    let start = UtcDateTime::from_components(year as u16, month as u8, day as u8, 0, 0, 0, 0)?;
    Some(start.to_unix())
}

fn number(found: &Captures, name: &str) -> Option<i64> {
    found.name(name)?.as_str().parse().ok()
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at = UtcDateTime::from_unix(self.clock);
        write!(f, "{}-{:02}-{:02} ", at.year(), at.month(), at.day())?;
        write!(f, "{:02}:{:02}:{:02}", at.hour(), at.minute(), at.second())?;
        let Some(offset) = self.offset else { return Ok(()) };
        let (sign, minutes) = (if offset < 0 { '-' } else { '+' }, offset.abs() / 60);
        write!(f, " {sign}{:02}:{:02}", minutes / 60, minutes % 60)
    }
}

#[cfg(test)]
mod tests {
    use super::Moment;

    #[test]
    fn each_form_is_read_and_nothing_is_guessed() {
        for (text, read) in [
            ("2026-04-26 17:34:00.861687000 Z", "2026-04-26 17:34:00 +00:00"),
            ("2026-11-25T23:59:59-08:00", "2026-11-25 23:59:59 -08:00"),
            ("2026-11-25 07:05:00 +0530", "2026-11-25 07:05:00 +05:30"),
            ("Tuesday, 2 December 2025, 12:07 AM", "2025-12-02 00:07:00"),
            ("Tuesday, December 2, 2025, 1:07\u{202f}PM", "2025-12-02 13:07:00"),
            ("Dienstag, 3. März 2026, 10:37", "2026-03-03 10:37:00"),
            ("mardi 4 août 2026, 10:37", "2026-08-04 10:37:00"),
            ("02.12.2025 10:37", "2025-12-02 10:37:00"),
            ("11/25/26 9:00", "2026-11-25 09:00:00"),
            ("03/04/2026 9:00", ""),
            ("2026-11-25 6:30 PM EST", ""),
            ("2026-11-25 18:30 GMT", "2026-11-25 18:30:00 +00:00"),
            ("2026-02-30 9:00", ""),
            ("2026-02-03 25:00", ""),
            ("2026-02-03", ""),
            ("-", ""),
        ] {
            assert_eq!(Moment::parse(text).map_or(String::new(), |one| one.to_string()), read);
        }
    }

    #[test]
    fn a_day_that_has_begun_counts() {
        let due = Moment::deadline("2026-11-25T23:59:59+01:00").unwrap();
        let times = ["25 22:59:59 Z", "25 23:00:00 Z", "26 23:59", "27 00:00", "01 00:00"];
        let days =
            times.map(|time| Moment::parse(&format!("2026-11-{time}")).unwrap().days_after(due));
        assert_eq!(days, [0, 1, 1, 2, 0]);
    }
}
