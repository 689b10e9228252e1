//! Defines what the page asks.

use serde::Deserialize;

use super::text::Text;
use crate::compiler::options::{BoolOps, Dialect, Edition, Flavor, Options};
use crate::lambda::Strategy;

/// An error is a sentence for the user.
pub type Answer = Result<serde_json::Value, String>;

#[derive(Deserialize)]
pub struct Request {
    pub question: Question,
    pub work: Work,
    /// The cursor, or the start of what is in view.
    #[serde(default)]
    pub at: u32,
    /// The end of what is in view.
    #[serde(default)]
    pub until: u32,
    #[serde(default)]
    pub word: String,
    /// The number of the redex that was chosen at each step.
    #[serde(default)]
    pub steps: Vec<usize>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Question {
    Check,
    Colours,
    Compare,
    Complete,
    Decode,
    Explain,
    Fix,
    Format,
    Hover,
    Name,
    Panes,
    Rename,
    Run,
    Translate,
    Walk,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Oat,
    Ir,
    Lambda,
    Chains,
}

/// A text with all its switches; see `playground/src/store/work.ts`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Work {
    pub kind: Kind,
    pub name: String,
    text: String,
    /// The Oat program that some IR is compared with.
    beside: String,
    edition: Edition,
    pub bool_ops: BoolOps,
    flavor: Flavor,
    args: String,
    pub strategy: Strategy,
    pub prelude: bool,
    pub open: bool,
    pub trace: bool,
    pub decode: String,
    fuel: String,
}

impl Work {
    pub fn text(&self) -> Text {
        Text::new(&self.name, &self.text)
    }

    pub fn text_beside(&self) -> Text {
        Text::new(&format!("{}.oat", self.stem()), &self.beside)
    }

    fn stem(&self) -> &str {
        self.name.rsplit_once('.').map_or(&self.name, |(stem, _)| stem)
    }

    pub fn dialect(&self) -> Dialect {
        Dialect { edition: self.edition, bool_ops: self.bool_ops }
    }

    pub fn options(&self) -> Options {
        Options { bool_ops: self.bool_ops, flavor: self.flavor, ..Options::default() }
    }

    pub fn fuel(&self) -> Result<Option<u64>, String> {
        let fuel = Some(self.fuel.trim()).filter(|fuel| !fuel.is_empty());
        fuel.map(str::parse).transpose().map_err(|_| "the fuel must be a whole number".to_owned())
    }

    /// The program's name, and then its arguments, which are split as a shell would split them.
    pub fn arguments(&self) -> Result<Vec<Vec<u8>>, String> {
        let words =
            shell_words::split(&self.args).map_err(|_| "a quote in the arguments is not closed")?;
        Ok([self.stem().to_owned()].into_iter().chain(words).map(String::into_bytes).collect())
    }
}
