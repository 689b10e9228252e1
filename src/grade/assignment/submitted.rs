//! Reads the key `submitted`, which names the only files to take from a submission.

use std::path::{Component, Path, PathBuf};
use std::{fmt, io};

use regex_lite::Regex;

use crate::grade::tree::{Member, is_hidden};
use crate::host::files::{failure, shown};

pub enum Wanted {
    /// Its place in the skeleton.
    File(PathBuf),
    Files(Pattern),
}

/// A path in which `*` stands for any part of a name, `?` for one character, and `**` for any folders.
pub struct Pattern {
    written: PathBuf,
    /// The part before the first of those.
    pub folder: PathBuf,
    regex: Regex,
}

impl Wanted {
    pub fn all(names: &[PathBuf], skeleton: &[Member]) -> io::Result<Vec<Self>> {
        if names.is_empty() {
            return failure("`submitted` names no file");
        }
        names.iter().map(|name| Self::new(name, skeleton)).collect()
    }

    /// A bare name goes wherever the skeleton has such a file.
    fn new(name: &Path, skeleton: &[Member]) -> io::Result<Self> {
        let name: PathBuf = name.components().filter(|part| *part != Component::CurDir).collect();
        let refuse = |what: &str| failure(format!("`{}` in `submitted` {what}", shown(&name)));
        if name.file_name().is_none()
            || !name.components().all(|part| matches!(part, Component::Normal(_)))
        {
            return refuse("is not a path inside a submission");
        }
        if has_wildcard(&name) {
            return Pattern::new(name).map(Self::Files);
        }
        let namesakes: Vec<&Member> =
            skeleton.iter().filter(|member| member.relative.ends_with(&name)).collect();
        let exact = namesakes.iter().find(|member| member.relative == name);
        match (exact, &namesakes[..]) {
            (Some(only), _) | (None, [only]) if only.kind.is_dir() => {
                refuse("is a folder; name its files, or add `/**` for all of them")
            }
            (Some(only), _) | (None, [only]) => Ok(Self::File(only.relative.clone())),
            (None, []) => Ok(Self::File(name)),
            (None, _) => {
                refuse("is the name of several files in the skeleton; give the whole path")
            }
        }
    }

    pub fn place(&self) -> Option<&Path> {
        match self {
            Self::File(place) => Some(place),
            Self::Files(_) => None,
        }
    }
}

impl fmt::Display for Wanted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => f.write_str(&shown(path)),
            Self::Files(pattern) => pattern.fmt(f),
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shown(&self.written))
    }
}

impl Pattern {
    pub fn new(written: PathBuf) -> io::Result<Self> {
        let mut text = regex_lite::escape(&written.to_string_lossy());
        for (wildcard, meaning) in
            [(r"\*\*/", "(.+/){0,1}"), (r"\*\*", ".+"), (r"\*", "[^/]*"), (r"\?", "[^/]")]
        {
            text = text.replace(wildcard, meaning);
        }
        let regex = Regex::new(&format!("(?i)^{text}$")).map_err(io::Error::other)?;
        let folder = written.iter().take_while(|part| !has_wildcard(part.as_ref())).collect();
        Ok(Self { written, folder, regex })
    }

    pub fn matches(&self, path: &Path) -> bool {
        !is_hidden(path) && self.regex.is_match(&path.to_string_lossy())
    }
}

fn has_wildcard(path: &Path) -> bool {
    path.to_string_lossy().contains(['*', '?'])
}
