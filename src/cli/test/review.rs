//! Implements `--review`, which asks about each change before it is blessed.

use std::io;
use std::path::Path;
use std::sync::OnceLock;

use crate::cli::tell;
use crate::host::files::shown;

#[derive(Default)]
pub struct Reviewer {
    /// The answer to every question from now on, once the user has given one.
    standing: OnceLock<bool>,
}

impl Reviewer {
    /// The end of the input means no, so that nothing is blessed unseen.
    pub fn ask(&self, path: &Path, diff: &str) -> bool {
        if self.standing.get().is_none() {
            tell(format!("\n{}:\n{diff}", shown(path)));
        }
        loop {
            if let Some(&answer) = self.standing.get() {
                return answer;
            }
            tell("Bless this change? [y]es, [n]o, [a]ll the rest, [q]uit asking: ");
            let mut line = String::new();
            let is_read = io::stdin().read_line(&mut line).is_ok_and(|bytes| bytes > 0);
            match &*line.trim().to_lowercase() {
                "y" | "yes" => return true,
                "n" | "no" => return false,
                "a" | "all" => _ = self.standing.set(true),
                answer if !is_read || ["q", "quit"].contains(&answer) => {
                    tell("\n");
                    _ = self.standing.set(false);
                }
                _ => {}
            }
        }
    }
}
