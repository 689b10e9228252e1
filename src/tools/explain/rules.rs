//! Finds the text that `oatc explain TYP_IFQ` prints. It comes from `docs/rules.md`, which is built
//! into the binary, so the page and the command cannot disagree.

use crate::base::derivation::Sign;
use crate::base::diagnostic::suggest;
use crate::base::manual::Page;

const PAGE: Page = Page(include_str!("../../../docs/rules.md"));
const BAR: char = '─';

/// Whether `text` is meant as the name of a rule, in either letter case.
pub fn looks_like_rule(text: &str) -> bool {
    let is_word = text.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
    is_word && ["TYP_", "SUB_"].iter().any(|start| text.to_ascii_uppercase().starts_with(start))
}

/// The rule `name`, and then how to read it.
pub fn explanation(name: &str, is_ascii: bool) -> Result<String, String> {
    let name = name.to_ascii_uppercase();
    let Some(rule) = PAGE.section(&name) else {
        let near = suggest::did_you_mean(&name, PAGE.names());
        let advice = near.map(|question| format!("; {question}")).unwrap_or_default();
        return Err(format!("there is no rule `{name}`{advice}"));
    };
    let notation = PAGE.section("Notation").unwrap_or_default();
    let text = format!("{rule}\n{notation}");
    Ok(if is_ascii { in_ascii(&text) } else { text })
}

fn in_ascii(text: &str) -> String {
    let signs = [Sign::TURNSTILE, Sign::SUBTYPE, Sign::YIELDS, Sign::IN, Sign::NOT_IN, Sign::EMPTY];
    let replace =
        |text: String, sign: &Sign| text.replace(sign.unicode().trim(), sign.ascii().trim());
    signs.iter().fold(text.replace(BAR, "-"), replace)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compiler::typing::rule::Rule;

    #[test]
    fn the_page_has_one_section_for_each_typing_rule_in_order() {
        let documented: Vec<&str> = PAGE.names().filter(|name| name.starts_with("TYP_")).collect();
        assert_eq!(documented, Rule::ALL.iter().map(|rule| rule.name()).collect::<Vec<_>>());
    }
}
