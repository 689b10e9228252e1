//! Implements `oatc lsp`, which an editor starts.

use std::io::{self, IsTerminal};

use clap::Args;

use super::{Exit, tell};
use crate::compiler::options::{BoolOps, Edition};
use crate::lsp;
use crate::tools::ide::edition::Settings;

#[derive(Args)]
pub struct Lsp {
    /// The edition of a file whose test comment names none [default: v2, unless only v1 accepts it]
    #[arg(long = "std", value_enum, value_name = "EDITION")]
    edition: Option<Edition>,
    /// How `&` and `|` evaluate
    #[arg(long, value_enum, default_value_t, value_name = "HOW")]
    bool_ops: BoolOps,
    /// Some editors pass this. The server always uses standard input and output
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Lsp {
    pub fn run(self) -> io::Result<Exit> {
        if io::stdin().is_terminal() {
            tell("oatc lsp is for an editor to start; see docs/editors.md. Ctrl-D ends it.\n");
        }
        let settings =
            Settings { edition: self.edition, bool_ops: self.bool_ops, ..Settings::default() };
        // The protocol asks for the status 1 from a server that was not shut down.
        lsp::serve(settings)
            .map(|was_shut_down| if was_shut_down { Exit::DONE } else { Exit::REJECTED })
    }
}
