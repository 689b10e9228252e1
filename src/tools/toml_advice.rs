//! Says how to mend the commonest slips in TOML that a person has typed or pasted.

use toml_edit::de::Error;

use crate::compiler::syntax::look_alike;

/// Gives a line that starts with `help:`, after a line end, or nothing if there is no advice.
pub fn help(toml: &str, error: &Error) -> String {
    let Some(span) = error.span() else { return String::new() };
    let line_start =
        toml.get(..span.start).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
    let line = toml[line_start..].lines().next().unwrap_or_default();
    let written = toml.get(span).unwrap_or_default();
    let advice = for_pasted_character(line)
        .or_else(|| for_name(error.message()))
        .or_else(|| for_value(written, error.message()))
        .or_else(|| for_bare_value(line));
    advice.map(|advice| format!("\nhelp: {advice}")).unwrap_or_default()
}

/// Inside a string or a comment, any character is welcome.
fn for_pasted_character(line: &str) -> Option<String> {
    let mut quote = None;
    for letter in line.chars() {
        match (quote, letter) {
            (None, '#') => break,
            (None, '"' | '\'') => quote = Some(letter),
            (Some(opening), _) if letter == opening => quote = None,
            (None, _) if let Some((name, ascii, _)) = look_alike(letter) => {
                let fix = match ascii {
                    "" => "delete it".to_owned(),
                    " " => "type a plain space in its place".to_owned(),
                    _ => format!("type `{ascii}` in its place"),
                };
                return Some(format!("this line has {name} (U+{:04X}); {fix}", u32::from(letter)));
            }
            _ => {}
        }
    }
    None
}

/// Such a message reads "unknown variant `HIDDEN`, expected one of `visible`, `hidden`".
fn for_name(message: &str) -> Option<String> {
    let mut names = message.strip_prefix("unknown ")?.split('`').skip(1).step_by(2);
    let plain =
        |name: &str| name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
    let written = plain(names.next()?);
    let distances = names.map(|name| (strsim::damerau_levenshtein(&written, &plain(name)), name));
    let (_, nearest) = distances.min().filter(|&(distance, _)| distance <= written.len() / 3)?;
    Some(format!("write `{nearest}`"))
}

/// Such a message reads "invalid type: string "5", expected f64".
fn for_value(written: &str, message: &str) -> Option<String> {
    let (_, expected) = message.strip_prefix("invalid type: ")?.rsplit_once(", expected ")?;
    let inside = written.trim_matches(['"', '\'']).trim();
    let is_quoted = inside != written;
    match expected {
        "a sequence" => Some(format!("make it a list: `[{written}]`")),
        _ if written.starts_with(['[', '{']) => None,
        "a string" | "path string" => Some(format!("put it in quotes: `\"{written}\"`")),
        "f64" | "u64" | "usize" | "u32" | "u8" if is_quoted => Some(match inside.parse::<f64>() {
            Ok(_) => format!("write the number without quotes: `{inside}`"),
            Err(_) => "write just a number, with no quotes and no unit".to_owned(),
        }),
        "a boolean" if is_quoted => {
            Some(format!("write it without quotes: `{}`", inside.to_lowercase()))
        }
        _ => None,
    }
}

/// This is for a line such as `points = 2,5` or `visibility = hidden`, which is not TOML at all.
fn for_bare_value(line: &str) -> Option<String> {
    let value = line.split_once('=')?.1.split('#').next()?.trim();
    if value.parse::<toml_edit::Value>().is_ok() {
        return None;
    }
    let with_point = value.replace(',', ".");
    match value.chars().next()? {
        _ if with_point.parse::<f64>().is_ok() && with_point != value => {
            Some(format!("write `{with_point}`"))
        }
        first if first.is_alphabetic() && !value.contains('"') => {
            Some(format!("put it in quotes: `\"{value}\"`"))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use serde::Deserialize;

    #[derive(Deserialize)]
    #[serde(rename_all = "snake_case")]
    enum Shown {
        Hidden,
        AfterDueDate,
    }

    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    #[expect(dead_code)]
    struct Keys {
        name: Option<String>,
        points: Option<f64>,
        tests: Option<Vec<String>>,
        shown: Option<Shown>,
    }

    #[test]
    fn each_slip_gets_its_fix() {
        for (toml, advice) in [
            ("points = \"5\"", "write the number without quotes: `5`"),
            ("points = '5 points'", "write just a number, with no quotes and no unit"),
            ("points = 2,5", "write `2.5`"),
            ("shown = 'HIDDEN'", "write `hidden`"),
            ("shown = 'after-due-date'", "write `after_due_date`"),
            ("shown = hidden", "put it in quotes: `\"hidden\"`"),
            ("Points = 1", "write `points`"),
            ("name = 5", "put it in quotes: `\"5\"`"),
            ("tests = 'a'", "make it a list: `['a']`"),
            (
                "name = 'a'\npoints\u{a0}= 5",
                "this line has a no-break space (U+00A0); type a plain space in its place",
            ),
            ("name = “a”", "this line has a curly quote (U+201C); type `\"` in its place"),
            ("colour = 'a\u{a0}b'", ""),
        ] {
            let error = toml_edit::de::from_str::<Keys>(toml).err().unwrap();
            assert_eq!(
                super::help(toml, &error).trim_start_matches("\nhelp: "),
                advice,
                "{toml}: {error}"
            );
        }
    }
}
