//! Reads and writes files. Errors get plain messages, and a write that fails leaves the earlier file
//! as it was.

use std::fmt::Display;
use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use super::cleanup::{CleanupGuard, Leftover};
use super::destination::Destination;
use crate::base::source::{MAX_SOURCE_BYTES, Source, to_display};

/// A path as messages show it.
pub fn shown(path: &Path) -> String {
    to_display(path.as_os_str().as_encoded_bytes())
}

pub fn failure<T>(message: impl Into<String>) -> io::Result<T> {
    Err(io::Error::other(message.into()))
}

/// The system's words for `error`, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    match text.split_once(" (os error") {
        Some((words, _)) => words.to_lowercase(),
        None => text,
    }
}

/// Whether `error` means that the machine has run out of something, or is broken. Any other error is
/// about the file or the program that was being used.
pub fn is_the_machines(error: &io::Error) -> bool {
    use io::ErrorKind::*;
    let is_of_no_kind = |number| [libc::EMFILE, libc::ENFILE, libc::EIO].contains(&number);
    matches!(
        error.kind(),
        StorageFull | QuotaExceeded | FileTooLarge | ReadOnlyFilesystem | OutOfMemory | WouldBlock
    ) || error.raw_os_error().is_some_and(is_of_no_kind)
}

pub trait Context<T> {
    /// Makes the error read "cannot VERB `PATH`: REASON".
    fn cannot(self, verb: impl Display, path: &Path) -> io::Result<T>;
}

impl<T> Context<T> for io::Result<T> {
    fn cannot(self, verb: impl Display, path: &Path) -> io::Result<T> {
        self.map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("cannot {verb} `{}`: {}", shown(path), reason(&error)),
            )
        })
    }
}

/// Ignores case, because some systems save `a.oat` as `A.OAT`.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Whether `path` is the `-` that stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The bytes of a file, or of standard input. It stops once they are too many to be a source,
/// even in UTF-16, so that an endless file is refused like any that is too large.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    const ENOUGH: u64 = 2 * MAX_SOURCE_BYTES as u64 + 8;
    let mut bytes = Vec::new();
    let read = match is_standard(path) {
        true => io::stdin().take(ENOUGH).read_to_end(&mut bytes),
        false => File::open(path).and_then(|file| {
            bytes.reserve(file.metadata()?.len().min(ENOUGH) as usize);
            file.take(ENOUGH).read_to_end(&mut bytes)
        }),
    };
    read.cannot("read", path).map(|_| bytes)
}

/// What messages call the source at `path`.
pub fn source_name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".into() } else { path.to_string_lossy().into() }
}

pub fn read_source(path: &Path) -> io::Result<Source> {
    Ok(Source::new(source_name(path), read(path)?))
}

/// Refuses an output that is one of the inputs, under whatever name.
pub fn keep_apart<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> io::Result<()> {
    let identity = |path: &Path| {
        let file = fs::metadata(path).ok().filter(|file| file.is_file() && !is_standard(path))?;
        Some((file.dev(), file.ino()))
    };
    let target = identity(output);
    match inputs.into_iter().find(|input| target.is_some() && identity(input) == target) {
        Some(input) => failure(format!(
            "the output `{}` would overwrite the input `{}`; name another with `-o`",
            shown(output),
            shown(input)
        )),
        None => Ok(()),
    }
}

/// A temporary directory that no other user can enter. It is removed when it is dropped, or when
/// oatc is interrupted.
pub struct Scratch {
    path: PathBuf,
    _listed: CleanupGuard,
}

impl Scratch {
    pub fn new() -> io::Result<Self> {
        let parent = std::path::absolute(std::env::temp_dir())?;
        let made = CleanupGuard::new(|| {
            let mut builder = tempfile::Builder::new();
            builder.prefix("oatc-").permissions(Permissions::from_mode(0o700));
            let path = builder.tempdir_in(&parent).map_err(bare)?.keep();
            Ok((path.clone(), Leftover::Path(path)))
        });
        let (path, _listed) = made.cannot("make a temporary directory in", &parent)?;
        Ok(Self { path, _listed })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn join(&self, name: impl AsRef<Path>) -> PathBuf {
        self.path.join(name)
    }

    /// `message` with only the names of the files that are here or in these `folders` of it. Their paths
    /// will be gone by the time that anyone reads it.
    pub fn hide_in(&self, message: &[u8], folders: &[&str]) -> Vec<u8> {
        let prefix = [self.path.as_os_str().as_encoded_bytes(), b"/"].concat();
        let (mut kept, mut rest) = (Vec::new(), message);
        while let Some(at) = memchr::memmem::find(rest, &prefix) {
            kept.extend(&rest[..at]);
            rest = &rest[at + prefix.len()..];
            rest =
                folders.iter().find_map(|name| rest.strip_prefix(name.as_bytes())).unwrap_or(rest);
        }
        [&kept, rest].concat()
    }
}

/// Drops the temporary name that `tempfile` puts in its errors.
fn bare(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), reason(&error))
}

/// Writes a file, or standard output. An earlier file stays whole until the new one is.
pub fn write_with(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    replace(path, None, fill)
}

/// As `write_with`, for a large file that can be made again at any time. The old one is removed once the
/// new one is whole, since ext4 waits for the disk when one file is renamed over another.
pub fn write_anew(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    replace(path, None, |file| {
        fill(file)?;
        if !is_standard(path)
            && let Ok(Destination::Plain(earlier)) = Destination::of(path)
        {
            _ = fs::remove_file(earlier);
        }
        Ok(())
    })
}

pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    write_with(path, |file| file.write_all(bytes.as_ref()))
}

/// Writes to standard output. A reader that stops early, as `head` does, must not change a verdict.
pub fn show(text: impl AsRef<[u8]>) -> io::Result<()> {
    match write(Path::new("-"), text) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
        _ => Ok(()),
    }
}

/// Puts a copy of the finished file `made` at `path`, with its permissions.
pub fn install(made: &Path, path: &Path) -> io::Result<()> {
    let mut made = File::open(made).cannot("read", made)?;
    replace(path, Some(made.metadata()?.permissions()), |file| io::copy(&mut made, file).map(drop))
}

fn replace(
    path: &Path,
    permissions: Option<Permissions>,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    if is_standard(path) {
        // Standard output is written as a plain file, so that it is not flushed at every line.
        let written = rustix::io::dup(io::stdout())
            .map_err(io::Error::from)
            .and_then(|out| fill(&mut out.into()));
        return written.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write the output: {}", reason(&error)))
        });
    }
    let target = match Destination::of(path).cannot("write", path)? {
        Destination::Open(file) => return fill(&mut file.into()).cannot("write", path),
        Destination::Special => {
            return File::create(path).and_then(|mut file| fill(&mut file)).cannot("write", path);
        }
        Destination::Plain(target) => target,
    };
    let earlier = fs::metadata(&target).ok();
    let made = CleanupGuard::new(|| {
        let mut builder = tempfile::Builder::new();
        builder.prefix(".oatc-").permissions(Permissions::from_mode(0o666));
        let parent = target.parent().unwrap_or(Path::new("."));
        let (file, temporary) = builder.tempfile_in(parent).map_err(bare)?.keep()?;
        Ok(((file, temporary.clone()), Leftover::Path(temporary)))
    });
    let written = made.and_then(|((mut file, temporary), _listed)| {
        fill(&mut file)?;
        if let Some(permissions) = permissions.or(earlier.map(|earlier| earlier.permissions())) {
            file.set_permissions(permissions)?;
        }
        fs::rename(temporary, &target)
    });
    written.cannot("write", path)
}
