//! Implements `--keep`. It takes a copy of each file that is made for a test, before its temporary folder
//! goes. If the test fails, it puts those where the user can look at them.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use walkdir::WalkDir;

use crate::host::files::{self, Context, Scratch, has_extension};

/// A compiler may leave a whole build behind it.
const MAX_FILES: usize = 40;
/// The assembly as it was linked, with a label on each line. It would only confuse.
pub const NUMBERED_ASSEMBLY: &str = "numbered.s";
const FOLDER_ENDING: &str = "kept";

pub struct Keeper(Scratch);

impl Keeper {
    pub fn new() -> io::Result<Self> {
        Scratch::new().map(Self)
    }

    /// Copies the files in `scratch`, at any depth, but not those that only a linker reads.
    pub fn gather(&self, scratch: &Scratch) -> io::Result<()> {
        let entries = WalkDir::new(scratch.path()).sort_by_file_name().into_iter().flatten();
        let wanted = entries.filter(|entry| {
            let is_for_linker =
                has_extension(entry.path(), "o") || entry.file_name() == NUMBERED_ASSEMBLY;
            entry.file_type().is_file() && !is_for_linker
        });
        wanted
            .take(MAX_FILES)
            .try_for_each(|file| files::install(file.path(), &self.0.join(file.file_name())))
    }

    /// The files that it has, with this `extension`.
    pub fn files(&self, extension: &str) -> Vec<PathBuf> {
        self.all().into_iter().filter(|path| has_extension(path, extension)).collect()
    }

    pub fn add(&self, name: impl AsRef<Path>, bytes: &[u8]) -> io::Result<()> {
        files::write(&self.0.join(name), bytes)
    }

    pub fn put_in(&self, folder: &Path) -> io::Result<()> {
        // A file from an earlier run would pass for one from this run.
        if folder.is_dir() {
            fs::remove_dir_all(folder).cannot("empty", folder)?;
        }
        fs::create_dir_all(folder).cannot("make", folder)?;
        let put = |path: &PathBuf| {
            files::install(path, &folder.join(path.file_name().unwrap_or_default()))
        };
        self.all().iter().try_for_each(put)
    }

    fn all(&self) -> Vec<PathBuf> {
        let entries = WalkDir::new(self.0.path()).min_depth(1).sort_by_file_name();
        entries.into_iter().flatten().map(walkdir::DirEntry::into_path).collect()
    }
}

/// Whether `path` is in a folder that an earlier run has kept. Such a file is no test of its own.
pub fn is_kept(path: &Path) -> bool {
    path.ancestors().skip(1).any(|folder| has_extension(folder, FOLDER_ENDING))
}

/// Where under `root` the files of the test with this `name` go. Its ending keeps it apart from any
/// folder of the user's.
pub fn folder_for(root: &Path, name: &str) -> PathBuf {
    let is_plain = |letter: char| letter.is_alphanumeric() || "/._-".contains(letter);
    let plain = name.replace(": ", "/").replace(|letter| !is_plain(letter), "_");
    let parts = Path::new(&plain).components().filter(|part| matches!(part, Component::Normal(_)));
    let short =
        |part: Component| part.as_os_str().to_string_lossy().chars().take(60).collect::<String>();
    let mut folder = root.join(parts.map(short).collect::<PathBuf>()).into_os_string();
    folder.push(format!(".{FOLDER_ENDING}"));
    folder.into()
}
