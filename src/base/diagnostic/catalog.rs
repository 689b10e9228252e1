//! Finds the text that `oatc explain E0106` prints. It comes from `docs/errors.md`, which is built
//! into the binary, so the page and the command cannot disagree.

use super::Code;
use crate::base::manual::Page;

const PAGE: Page = Page(include_str!("../../../docs/errors.md"));

/// The code written as `text`, in either case.
pub fn find(text: &str) -> Option<Code> {
    Code::ALL.iter().copied().find(|code| code.as_str().eq_ignore_ascii_case(text))
}

pub fn explanation(code: Code) -> String {
    PAGE.section(code.as_str()).expect("docs/errors.md should have a section for every code")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_page_has_one_section_for_each_code_in_order() {
        let documented: Vec<&str> = PAGE.names().collect();
        let known: Vec<&str> = Code::ALL.iter().map(|code| code.as_str()).collect();
        assert_eq!(documented, known);
    }
}
