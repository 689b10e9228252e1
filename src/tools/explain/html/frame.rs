//! Writes what the pages for Oat and for IR share: the header, the menu, and the panes with their grips.

use crate::base::html::{Html, html};
use crate::base::source::{Source, to_display};
use crate::compiler::options::BoolOps;

/// The playground uses all of these too, apart from `page.css` and `page.js`.
const STYLES: [&str; 3] = [
    include_str!("assets/panes.css"),
    include_str!("assets/bars.css"),
    include_str!("assets/page.css"),
];
const SCRIPTS: [&str; 6] = [
    include_str!("assets/light.js"),
    include_str!("assets/zoom.js"),
    include_str!("assets/bars.js"),
    include_str!("assets/grips.js"),
    include_str!("assets/theme.js"),
    include_str!("assets/page.js"),
];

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
            include_str!("assets/page.html"),
            title = to_display(self.source.name().as_bytes()),
            topic = self.topic,
            style = STYLES.into_iter().map(Html::ours).collect::<Html>(),
            script = SCRIPTS.into_iter().map(without_imports).collect::<Html>(),
            mode = self.mode.spelling(),
            controls = self.controls,
            menu,
            sections,
        );
        page.into_string()
    }
}

/// The page is one file, so its scripts become one module.
fn without_imports(script: &'static str) -> Html {
    script
        .split_inclusive('\n')
        .filter(|line| !line.starts_with("import "))
        .map(Html::ours)
        .collect()
}

pub fn pane(class: &str, heading: &str, body: &Html) -> Html {
    pane_with_tools(class, heading, &Html::default(), body)
}

pub fn graph_pane(body: &Html) -> Html {
    pane_with_tools("graph", "Graph", &zoom_buttons("graph"), body)
}

pub fn derivation_pane(body: &Html) -> Html {
    let tools = html!(include_str!("assets/bars.html"), zoom = zoom_buttons("tree"));
    pane_with_tools("derivation", "Derivation", &tools, body)
}

fn zoom_buttons(picture: &str) -> Html {
    html!(include_str!("assets/zoom.html"), picture)
}

fn pane_with_tools(class: &str, heading: &str, tools: &Html, body: &Html) -> Html {
    html!(
        "<div class=\"pane {class}\" data-part=\"{class}\">\
         <div class=\"top\"><h2>{heading}</h2>{tools}</div>\
         <div class=\"scroll\"><div class=\"canvas\">\n{body}</div></div></div>\n",
        class,
        heading,
        tools,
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
