//! Finds the text that `oatc explain E0106` prints. It comes from `docs/errors.md`, which is built
//! into the binary, so the page and the command cannot disagree.

use super::Code;

const PAGE: &str = include_str!("../../../docs/errors.md");

/// The code written as `text`, in either case.
pub fn find(text: &str) -> Option<Code> {
    Code::ALL.iter().copied().find(|code| code.as_str().eq_ignore_ascii_case(text))
}

fn sections() -> impl Iterator<Item = &'static str> {
    PAGE.split("\n## ").skip(1)
}

/// The section for `code`, in Markdown, from its heading's text on.
fn section(code: Code) -> &'static str {
    let found = sections().find(|section| section.starts_with(code.as_str()));
    found.expect("docs/errors.md should have a section for every code")
}

/// The section for `code` as a terminal shows it, with its programs indented.
pub fn explanation(code: Code) -> String {
    let mut text = String::new();
    for (index, part) in section(code).trim_end().split("```").enumerate() {
        if index % 2 == 0 {
            text += part.strip_prefix('\n').filter(|_| index > 0).unwrap_or(part);
        } else {
            text.extend(part.lines().skip(1).map(|line| format!("    {line}\n")));
        }
    }
    format!("{}\n", text.trim_end())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_page_has_one_section_for_each_code_in_order() {
        let documented: Vec<&str> = sections().map(|section| &section[..5]).collect();
        let known: Vec<&str> = Code::ALL.iter().map(|code| code.as_str()).collect();
        assert_eq!(documented, known);
    }
}
