//! Runs commands in a temporary folder, for their output, time or memory.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

pub struct Bench(tempfile::TempDir);

/// The start of a table of measures.
pub fn heading() {
    println!("| Measure | oatc | Other | Ratio |\n|---|---|---|---|");
}

/// A row of two times, and the first over the second.
pub fn row(measure: &str, ours: f64, theirs: f64) {
    println!("| {measure} | {} | {} | {:.2} |", shown(ours), shown(theirs), ours / theirs);
}

pub fn shown(seconds: f64) -> String {
    if seconds < 0.02 {
        format!("{:.1} ms", seconds * 1e3)
    } else {
        format!("{:.0} ms", seconds * 1e3)
    }
}

pub fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}

pub fn time(work: impl FnOnce() -> Outcome) -> Outcome<f64> {
    let start = Instant::now();
    work().map(|()| start.elapsed().as_secs_f64())
}

/// The best time of each piece of work. They take turns, so that a slow spell of the machine
/// falls on all alike.
pub fn best_of<const N: usize>(
    rounds: usize,
    work: [&dyn Fn() -> Outcome; N],
) -> Outcome<[f64; N]> {
    let mut best = [f64::MAX; N];
    for _ in 0..rounds {
        for (best, work) in best.iter_mut().zip(work) {
            *best = best.min(time(work)?);
        }
    }
    Ok(best)
}

impl Bench {
    pub fn new() -> Outcome<Self> {
        Ok(Self(tempfile::tempdir()?))
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Outcome<PathBuf> {
        let path = self.0.path().join(name);
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        Ok(std::fs::write(&path, contents).map(|()| path)?)
    }

    pub fn read(&self, name: &str) -> Outcome<Vec<u8>> {
        Ok(std::fs::read(self.0.path().join(name))?)
    }

    /// The text of a program in `benches/programs`, with another number in its line `size = N`.
    pub fn resized(&self, path: &str, resize: impl Fn(u64) -> u64) -> Outcome<String> {
        let text = String::from_utf8(self.output(&format!("cat {path}"))?)?;
        let (before, rest) = text.split_once(" size = ").ok_or("a program has no size")?;
        let (size, after) = rest.split_at(rest.find([';', '\n']).unwrap_or(0));
        Ok(format!("{before} size = {}{after}", resize(size.parse()?)))
    }

    /// In `line`, `oatc` is the one under test and `benches/` and `examples/` are the repository's.
    fn words(line: &str) -> Outcome<Vec<String>> {
        let place = |word: String| match word.as_str() {
            "oatc" => env!("CARGO_BIN_EXE_oatc").to_owned(),
            path if path.starts_with("benches/") || path.starts_with("examples/") => {
                format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
            }
            _ => word.replace("{oatc}", &shell_words::quote(env!("CARGO_BIN_EXE_oatc"))),
        };
        Ok(shell_words::split(line)?.into_iter().map(place).collect())
    }

    fn finish(&self, words: &[String], stdout: Stdio) -> Outcome<Vec<u8>> {
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .current_dir(self.0.path())
            .env("OATC_CLANG", clang())
            .stdout(stdout);
        let output =
            command.output().map_err(|error| format!("cannot run `{}`: {error}", words[0]))?;
        if !output.status.success() {
            return Err(format!(
                "`{}` failed: {}",
                words.join(" "),
                String::from_utf8_lossy(&output.stderr)
            )
            .into());
        }
        Ok(output.stdout)
    }

    pub fn run(&self, line: &str) -> Outcome {
        self.finish(&Self::words(line)?, Stdio::null()).map(drop)
    }

    pub fn output(&self, line: &str) -> Outcome<Vec<u8>> {
        self.finish(&Self::words(line)?, Stdio::piped())
    }

    pub fn agree(&self, first: &str, second: &str) -> Outcome {
        let [ours, theirs] = [self.output(first)?, self.output(second)?];
        if ours == theirs && !ours.is_empty() {
            Ok(())
        } else {
            Err(format!("`{first}` and `{second}` print different things").into())
        }
    }

    pub fn race<const N: usize>(&self, rounds: usize, lines: [&str; N]) -> Outcome<[f64; N]> {
        let runs = lines.map(|line| move || self.run(line));
        best_of(rounds, runs.each_ref().map(|run| run as &dyn Fn() -> Outcome))
    }

    /// The time of `first` over that of `second`, as the median of so many `pairs` of runs. This
    /// shows a small difference better than the best of each does, if the machine is seldom quiet.
    pub fn median_ratio(&self, pairs: usize, first: &str, second: &str) -> Outcome<f64> {
        let ratio = |_| self.race(1, [first, second]).map(|[first, second]| first / second);
        let mut ratios = (0..pairs).map(ratio).collect::<Outcome<Vec<f64>>>()?;
        ratios.sort_by(f64::total_cmp);
        Ok(ratios[pairs / 2])
    }

    /// The most memory that the command or any child of it has held, in MB.
    pub fn peak_memory(&self, line: &str) -> Outcome<f64> {
        if !self.0.path().join("peak").exists() {
            self.run(&format!("{} benches/peak.c -o peak", clang()))?;
        }
        let bytes = String::from_utf8(self.output(&format!("./peak {line}"))?)?;
        Ok(bytes.trim().parse::<f64>()? / 1e6)
    }
}

/// The one clang that both sides use.
pub fn clang() -> String {
    std::env::var("OATC_CLANG").unwrap_or_else(|_| "clang".to_owned())
}

pub fn name_of(stem: &str) -> &str {
    stem.rsplit('/').next().unwrap_or_default()
}

/// The programs in a folder of `benches/`, as paths without `.oat`.
pub fn programs(folder: &str) -> Outcome<Vec<String>> {
    let entries =
        std::fs::read_dir(format!("{}/benches/{folder}", env!("CARGO_MANIFEST_DIR")))?.flatten();
    let stems = entries.filter_map(|entry| {
        Some(format!("benches/{folder}/{}", entry.file_name().to_str()?.strip_suffix(".oat")?))
    });
    let mut stems: Vec<String> = stems.collect();
    stems.sort();
    Ok(stems)
}
