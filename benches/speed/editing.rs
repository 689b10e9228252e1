//! Measures the language server while lines are typed into the middle of a program, key by key.

use std::process::Command;

use serde_json::json;

use crate::editor::{Editor, position, range};
use crate::measure::{Bench, Outcome, heading, row, time};

const URI: &str = "file:///typed.oat";
/// Nearly every key leaves a syntax error. Some leave a fix to try, or run on into the next line.
const TYPED: [&str; 4] = [
    "  item.cells[0] = item.weight;",
    "  var more = f0(item.weight + 1, new int[]{total, x});",
    "  for (var k = 0; k < length(item.cells); k = k + 1;) { total = total + more; }",
    "  if (item.open) { print_string(\"open\"); }",
];
const ROUNDS: usize = 3;

struct Typist {
    editor: Editor,
    /// An empty line in a function.
    line: usize,
}

impl Typist {
    fn new(text: &str) -> Outcome<Self> {
        let mut lines: Vec<&str> = text.lines().collect();
        let middle = lines.len() / 2;
        let line = (middle..lines.len()).find(|&at| lines[at].starts_with("    total = total >>>"));
        let line = line.ok_or("the program has no loop to type in")?;
        lines.insert(line, "");
        let mut editor = Editor::start(Command::new(env!("CARGO_BIN_EXE_oatc")).arg("lsp"))?;
        editor.request("initialize", json!({ "capabilities": {} }))?;
        if editor.open(URI, &lines.join("\n"))? != json!([]) {
            return Err("the program has errors before any typing".into());
        }
        Ok(Self { editor, line })
    }

    /// Types the lines and deletes them. For each key, it gives the time until the diagnostics
    /// come, and the time that a completion then takes.
    fn type_once(&mut self) -> Outcome<Vec<[f64; 2]>> {
        let mut times = Vec::new();
        for (line, text) in (self.line..).zip(TYPED) {
            for (column, key) in text.char_indices() {
                let change = json!([{ "range": range(line, column, column), "text": key }]);
                let cursor = json!({ "textDocument": { "uri": URI }, "position": position(line, column + 1) });
                times.push([
                    time(|| Ok(self.editor.change(URI, change).map(drop)?))?,
                    time(|| match self.editor.request("textDocument/completion", cursor)? {
                        answer if answer["result"].is_array() => Ok(()),
                        answer => Err(format!("a completion failed: {answer}").into()),
                    })?,
                ]);
            }
            let enter = json!([{ "range": range(line, text.len(), text.len()), "text": "\n" }]);
            self.editor.change(URI, enter)?;
        }
        let typed =
            json!({ "start": position(self.line, 0), "end": position(self.line + TYPED.len(), 0) });
        self.editor.change(URI, json!([{ "range": typed, "text": "" }]))?;
        Ok(times)
    }

    /// In MB. It reads Linux's `/proc`.
    fn memory(&self) -> Outcome<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.editor.server.id()))?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).ok_or("no VmRSS")?;
        Ok(line.trim().trim_end_matches(" kB").parse::<f64>()? * 1024.0 / 1e6)
    }
}

pub fn server(bench: &Bench) -> Outcome {
    let program = |lines: u32| -> Outcome<String> {
        Ok(String::from_utf8(bench.output(&format!("python3 benches/generate.py oat {lines}"))?)?)
    };
    heading();
    for (lines, name) in [(2_000, "2,000"), (20_000, "20,000")] {
        let text = program(lines)?;
        bench.write("whole.oat", &text)?;
        let [check] = bench.race(9, ["oatc check whole.oat"])?;
        let mut typist = Typist::new(&text)?;
        let rounds: Vec<_> = (0..ROUNDS).map(|_| typist.type_once()).collect::<Outcome<_>>()?;
        for (column, what) in ["From a key to its diagnostics", "A completion"].iter().enumerate() {
            let best =
                |key: usize| rounds.iter().map(|round| round[key][column]).fold(f64::MAX, f64::min);
            let mut keys: Vec<f64> = (0..rounds[0].len()).map(best).collect();
            keys.sort_by(f64::total_cmp);
            row(&format!("{what}, in {name} lines: the median key"), keys[keys.len() / 2], check);
            row("The same, for the slowest key", keys[keys.len() - 1], check);
        }
    }

    let mut typist = Typist::new(&program(2_000)?)?;
    let mut memory_after = |edits: usize| {
        let mut done = 0;
        while done < edits {
            done += typist.type_once()?.len();
        }
        typist.memory()
    };
    let (early, late) = (memory_after(500)?, memory_after(10_000)?);
    println!(
        "| Memory after 10,000 more edits, against that after 500 | {late:.1} MB | {early:.1} MB | {:.2} |",
        late / early
    );
    Ok(())
}
