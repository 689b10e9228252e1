//! Writes what the pages for Oat and for IR share: the header, the menu, and the panes with their grips.

use crate::base::html::{Html, html};
use crate::base::source::{Source, to_display};
use crate::compiler::options::BoolOps;

/// What the page shows for one choice of its menu.
pub struct Sheet {
    pub title: String,
    pub has_failure: bool,
    pub panes: Html,
}

pub struct Frame<'a> {
    pub source: &'a Source,
    /// What the page shows, for its title.
    pub topic: &'static str,
    /// The header's part between the menu and the choice of colours.
    pub controls: Html,
    pub mode: BoolOps,
}

impl Frame<'_> {
    /// The page opens on the first sheet with a failure, or else on the one at `usual`.
    pub fn around(self, sheets: Vec<Sheet>, usual: usize) -> String {
        let first = sheets.iter().position(|sheet| sheet.has_failure).unwrap_or(usual);
        let mut menu = Html::default();
        let mut sections = Html::default();
        for (index, Sheet { title, has_failure, panes }) in sheets.into_iter().enumerate() {
            menu += html!(
                "<option{selected}>{cross}{title}</option>\n",
                selected = if index == first { " selected" } else { "" },
                cross = if has_failure { "✗ " } else { "" },
                title,
            );
            sections += html!(
                "<section{hidden}>\n{panes}</section>\n",
                hidden = if index == first { "" } else { " hidden" },
                panes,
            );
        }
        let page = html!(
            include_str!("page.html"),
            title = to_display(self.source.name().as_bytes()),
            topic = self.topic,
            style = Html::ours(include_str!("page.css")),
            script = Html::ours(include_str!("page.js")),
            pane_script = Html::ours(include_str!("panes.js")),
            mode = self.mode.spelling(),
            controls = self.controls,
            menu,
            sections,
        );
        page.into_string()
    }
}

pub fn pane(class: &str, heading: &str, body: &Html) -> Html {
    html!(
        "<div class=\"pane {class}\" data-part=\"{class}\"><h2>{heading}</h2><div class=\"scroll\">\n{body}</div></div>\n",
        class,
        heading,
        body,
    )
}

/// Two parts of the page, with a grip between them that the reader can drag.
pub fn with_grip(first: Html, second: Html) -> Html {
    html!("{first}<div class=\"grip\"></div>\n{second}", first, second)
}

pub fn group(name: &str, first: Html, second: Html) -> Html {
    let panes = with_grip(first, second);
    html!("<div class=\"group {name}\" data-part=\"{name}\">\n{panes}</div>\n", name, panes)
}
