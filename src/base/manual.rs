//! Reads a page of the manual that is built into the binary, so that a command can print one of its
//! sections.

/// Markdown, in which each section starts with `## NAME` or `## NAME: title`.
#[derive(Clone, Copy)]
pub struct Page(pub &'static str);

impl Page {
    fn sections(self) -> impl Iterator<Item = &'static str> {
        self.0.split("\n## ").skip(1)
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.sections().filter_map(|section| section.split([':', '\n']).next())
    }

    /// A section as a terminal shows it, with its blocks of code indented.
    pub fn section(self, name: &str) -> Option<String> {
        let (_, section) = self.names().zip(self.sections()).find(|&(own, _)| own == name)?;
        let mut text = String::new();
        for (index, part) in section.trim_end().split("```").enumerate() {
            if index % 2 == 0 {
                text += part.strip_prefix('\n').filter(|_| index > 0).unwrap_or(part);
            } else {
                text.extend(part.lines().skip(1).map(|line| format!("    {line}\n")));
            }
        }
        Some(format!("{}\n", text.trim_end()))
    }
}
