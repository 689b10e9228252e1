//! Saves the results for one submission as they come, so that an interrupted run can go on. Each
//! result is a line of JSON with a key, which is a hash of everything that the result depends on.
//! If any of that changes, the key changes, and the test is run again.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::harness::outcome::Outcome;
use crate::host::files::{Context, failure, shown};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Record {
    version: u32,
    key: String,
    outcome: Outcome,
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Clone, Default)]
pub struct Key(Sha256);

impl Key {
    pub fn with(mut self, part: impl AsRef<[u8]>) -> Self {
        self.0.update((part.as_ref().len() as u64).to_le_bytes());
        self.0.update(part);
        self
    }

    /// Adds a file's contents to the hash, without holding them all in memory.
    pub fn with_file(self, path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        let mut contents = Sha256::new();
        let mut chunk = vec![0; 1 << 16];
        while let count @ 1.. = file.read(&mut chunk)? {
            contents.update(&chunk[..count]);
        }
        Ok(self.with(contents.finalize()))
    }

    pub fn finish(self) -> String {
        self.0.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

#[derive(Default)]
pub struct Journal {
    /// A journal that has no file saves nothing.
    file: Option<(File, PathBuf)>,
    earlier: HashMap<String, Outcome>,
}

impl Journal {
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut file =
            File::options().create(true).append(true).open(path).cannot("write", path)?;
        let text = fs::read(path).cannot("read", path)?;
        let mut earlier = HashMap::new();
        for line in text.split(|&byte| byte == b'\n') {
            if serde_json::from_slice(line).is_ok_and(|Versioned { version }| version > VERSION) {
                return failure(format!("`{}` was written by a newer oatc", shown(path)));
            }
            // A line that was cut short is only a result to find again.
            earlier.extend(
                serde_json::from_slice(line).ok().map(|Record { key, outcome, .. }| (key, outcome)),
            );
        }
        if text.last().is_some_and(|&last| last != b'\n') {
            file.write_all(b"\n").cannot("write", path)?;
        }
        Ok(Self { file: Some((file, path.to_owned())), earlier })
    }

    pub fn get(&self, key: &str) -> Option<&Outcome> {
        self.earlier.get(key)
    }

    pub fn record(&self, key: String, outcome: &Outcome) -> io::Result<()> {
        let Some((file, path)) = &self.file else { return Ok(()) };
        let line =
            serde_json::to_string(&Record { version: VERSION, key, outcome: outcome.clone() })?
                + "\n";
        // One write to a file opened for appending is not mixed with another thread's.
        (&*file).write_all(line.as_bytes()).cannot("write", path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::outcome::Status;

    /// Released state must stay readable: never change this text or this key.
    #[test]
    fn version_1_is_read_past_a_line_cut_short() {
        let key = Key::default().with("a").with("b").finish();
        assert_eq!(key, "cf6ab613e3942391f88ed698557e1680");
        let file = tempfile::NamedTempFile::new().unwrap();
        let line = r#"{"version":1,"key":"k","outcome":{"name":"t","status":"failed","summary":"s","details":"d","seconds":0.5}}"#;
        fs::write(&file, format!("{line}\n{}", &line[..30])).unwrap();

        let journal = Journal::open(file.path()).unwrap();
        assert_eq!(journal.get("k").unwrap().status, Status::Failed);
        journal.record(key.clone(), &Outcome::brief("u", Status::Passed, "")).unwrap();
        assert_eq!(Journal::open(file.path()).unwrap().get(&key).unwrap().name, "u");
    }
}
