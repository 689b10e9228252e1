//! Rewrites a file that a user has saved, for `fmt`, `check --fix` and `--bless`. The file keeps its
//! owner, its mode, its extended attributes and its hard links. [`Saved`] keeps its encoding too.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, MetadataExt, fchown};
use std::path::Path;

use super::cleanup;
use super::files::{self, Context, failure, shown};
use crate::base::source::{Source, encode_like};

/// A source, and the bytes that it was read from.
pub struct Saved<'a> {
    path: &'a Path,
    bytes: Vec<u8>,
    pub source: Source,
}

impl<'a> Saved<'a> {
    pub fn read(path: &'a Path) -> io::Result<Self> {
        let bytes = files::read(path)?;
        Ok(Self { path, source: Source::new(files::source_name(path), bytes.clone()), bytes })
    }

    /// Makes `text` the file's. If it came from standard input, then it goes to standard output.
    /// An error says that oatc cannot `verb` the file.
    pub fn change(&self, verb: &str, text: Vec<u8>) -> io::Result<()> {
        let refuse = |why: &str| failure(format!("cannot {verb} `{}`: {why}", shown(self.path)));
        let is_same = text == self.source.text();
        if !is_same && encode_like(&self.bytes, self.source.text().to_vec()) != self.bytes {
            return refuse("its UTF-16 is damaged");
        }
        let bytes = if is_same { self.bytes.clone() } else { encode_like(&self.bytes, text) };
        if files::is_standard(self.path) {
            // An editor that pipes its text through oatc must get that text back.
            files::show(bytes)
        } else if is_same {
            Ok(())
        } else if fs::metadata(self.path).is_ok_and(|file| file.permissions().readonly()) {
            refuse("it is read-only")
        } else {
            rewrite(self.path, &bytes)
        }
    }
}

/// As `files::write`, but an earlier file stays its owner's, under all of its names.
pub fn rewrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let Some(earlier) = fs::metadata(path).ok().filter(Metadata::is_file) else {
        return files::write(path, bytes);
    };
    // A new file in its place is safest, since even a power cut then leaves one of the two whole.
    let has_attributes = rustix::fs::listxattr(path, &mut [0_u8; 0]).is_ok_and(|size| size > 0);
    if earlier.nlink() == 1 && !has_attributes {
        let replaced = files::write_with(path, |file| {
            // Only root may give a file away, so this fails for someone who edits a teammate's.
            fchown(&*file, Some(earlier.uid()), Some(earlier.gid()))?;
            file.write_all(bytes)
        });
        match replaced {
            Err(error) if !files::is_the_machines(&error) => {}
            _ => return replaced,
        }
    }
    overwrite(path, bytes).cannot("write", path)
}

/// Changes the bytes of the file itself. If that fails, as on a full disk, the old ones are put back.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let (old, file) = (fs::read(path)?, File::options().write(true).open(path)?);
    let put_back = |_: &io::Error| _ = (file.set_len(old.len() as u64), file.write_all_at(&old, 0));
    let _uninterrupted = cleanup::hold_off_signals();
    file.write_all_at(bytes, 0)
        .and_then(|()| file.set_len(bytes.len() as u64))
        .inspect_err(put_back)
}
