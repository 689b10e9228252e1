//! Reads a CSV file as a program or a spreadsheet has saved it, and writes it again in the same way.

use std::io;
use std::path::Path;

use super::person::words;
use crate::base::source::{decode, line_starts, to_text};
use crate::host::files::{self, failure, shown};

/// A title and some empty rows may come before the headings, but no more than so many.
const MAX_ROWS_ABOVE: usize = 20;

#[derive(Clone)]
pub struct Table {
    name: String,
    /// The rows before the headings.
    pub above: Vec<Vec<String>>,
    pub headings: Vec<String>,
    /// Each has as many cells as there are headings.
    pub rows: Vec<Row>,
    pub separator: u8,
    has_crlf: bool,
    had_mark: bool,
    /// Excel reads a file as UTF-8 only if it starts with a byte-order mark.
    pub needs_mark: bool,
}

#[derive(Clone)]
pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

/// A heading or a name as it is compared.
pub fn key(heading: &str) -> String {
    words(heading).concat()
}

impl Table {
    /// The headings are in the row that has the most that are `known`. Without any, the error gives `advice`.
    pub fn read(path: &Path, is_known: impl Fn(&str) -> bool, advice: &str) -> io::Result<Self> {
        let (name, bytes) = (shown(path), files::read(path)?);
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return failure(format!("`{name}` is a workbook; save it as CSV"));
        }
        let text = to_text(&decode(bytes.clone())).replace('\u{feff}', "");
        let mut best: Option<(_, u8, usize)> = None;
        for separator in *b"|\t;," {
            let rows = split(&text, separator)?;
            for (at, row) in rows.iter().enumerate().take(MAX_ROWS_ABOVE).rev() {
                let known = row.cells.iter().filter(|cell| is_known(&key(cell))).count();
                let rank = (known, row.cells.len());
                if known > 0 && best.is_none_or(|(best, ..)| rank >= best) {
                    best = Some((rank, separator, at));
                }
            }
        }
        let Some((_, separator, at)) = best else {
            return failure(format!("`{name}` has no row of headings; {advice}"));
        };
        let mut rows = split(&text, separator)?;
        let mut above: Vec<Vec<String>> = rows.drain(..=at).map(|row| row.cells).collect();
        let headings = above.pop().unwrap_or_default();
        let (has_crlf, needs_mark) = (text.contains("\r\n"), text.as_bytes() != bytes);
        let had_mark = bytes.starts_with("\u{feff}".as_bytes());
        let mut table =
            Self { name, above, headings, rows, separator, has_crlf, had_mark, needs_mark };
        table.even_out(text.matches('"').count() % 2 == 1)?;
        Ok(table)
    }

    /// A stray comma or quote would move cells into the wrong column, or swallow rows.
    fn even_out(&mut self, has_odd_quote: bool) -> io::Result<()> {
        let width = self.headings.len();
        for row in &self.rows {
            if has_odd_quote && row.cells.iter().any(|cell| cell.contains(['\n', '\r'])) {
                return self.refuse(row, "a quote is never closed");
            }
            if row.cells.iter().skip(width).any(|cell| !cell.trim().is_empty()) {
                let separator = char::from(self.separator).escape_default();
                let what = format!(
                    "there are more cells than headings; quote a cell that has `{separator}`"
                );
                return self.refuse(row, &what);
            }
        }
        self.rows.iter_mut().for_each(|row| row.cells.resize(width, String::new()));
        Ok(())
    }

    pub fn refuse<T>(&self, row: &Row, what: &str) -> io::Result<T> {
        failure(format!("in line {} of `{}`, {what}", row.line, self.name))
    }

    /// The first column that has one of these `keys`. An earlier key is better.
    pub fn column(&self, keys: &[&str]) -> Option<usize> {
        keys.iter().find_map(|wanted| self.headings.iter().position(|one| key(one) == *wanted))
    }

    /// The file again, in UTF-8.
    pub fn to_bytes(&self) -> io::Result<Vec<u8>> {
        let end = if self.has_crlf { csv::Terminator::CRLF } else { csv::Terminator::Any(b'\n') };
        let start = Vec::from(if self.had_mark || self.needs_mark { "\u{feff}" } else { "" });
        let mut builder = csv::WriterBuilder::new();
        let mut writer =
            builder.delimiter(self.separator).terminator(end).flexible(true).from_writer(start);
        for cells in
            self.above.iter().chain([&self.headings]).chain(self.rows.iter().map(|row| &row.cells))
        {
            writer.write_record(cells)?;
        }
        writer.into_inner().map_err(|error| error.into_error())
    }
}

impl Row {
    /// A cell without the space around it. That of a column that is not there is empty.
    pub fn get(&self, column: Option<usize>) -> &str {
        column.and_then(|at| self.cells.get(at)).map_or("", |cell| cell.trim())
    }
}

fn split(text: &str, separator: u8) -> io::Result<Vec<Row>> {
    let mut builder = csv::ReaderBuilder::new();
    let reader =
        builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let starts: Vec<usize> = line_starts(text.as_bytes()).collect();
    let row = |record: csv::StringRecord| {
        // The reader's position may be at the end of an earlier line.
        let rest =
            text.get(record.position().map_or(0, |at| at.byte() as usize)..).unwrap_or_default();
        let start = text.len() - rest.trim_start_matches(['\r', '\n']).len();
        let line = starts.partition_point(|&other| other <= start) as u64;
        Row { line, cells: record.iter().map(str::to_owned).collect() }
    };
    reader.into_records().map(|record| Ok(row(record?))).collect()
}

/// Reads `7.5`, `7,5` or `+2`. `1,000` could be either of two numbers, so it is none.
pub fn number(cell: &str) -> Option<f64> {
    let text = cell.trim().trim_start_matches('\'').replace(['−', '–'], "-");
    let is_unclear = text.split_once(',').is_some_and(|(_, fraction)| fraction.len() == 3);
    text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite() && !is_unclear)
}
