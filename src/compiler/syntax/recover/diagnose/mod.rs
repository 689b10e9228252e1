//! This folder names the mistake at a refused token. Each module knows one family of mistakes, and
//! the first that recognises this one words the error and chooses the repair.

mod advice;
mod arrows;
mod assignments;
mod blanks;
pub mod bodies;
pub mod braces;
pub mod characters;
mod declarations;
pub mod expected;
mod expressions;
mod locals;
mod ocaml;
mod operators;
mod spelling;
mod statements;

use super::site::{self, Site};
use super::{Finding, Repair, cuts, letter_case, trial};

pub fn diagnose(site: &Site) -> Finding {
    characters::unclosed(site)
        .or_else(|| ocaml::comment(site))
        .or_else(|| statements::foreign_keyword(site))
        .or_else(|| assignments::step(site))
        .or_else(|| braces::unopened(site))
        .or_else(|| cuts::diagnose(site))
        .or_else(|| braces::diagnose(site))
        .or_else(|| characters::diagnose(site))
        .or_else(|| ocaml::diagnose(site))
        .or_else(|| spelling::diagnose(site))
        .or_else(|| arrows::diagnose(site))
        .or_else(|| operators::diagnose(site))
        .or_else(|| declarations::diagnose(site))
        .or_else(|| statements::diagnose(site))
        .or_else(|| expressions::diagnose(site))
        .or_else(|| expected::missing_semicolon(site))
        .unwrap_or_else(|| Finding { error: expected::unexpected(site), repair: Repair::Skip })
}
