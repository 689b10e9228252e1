//! Unpacks a `.zip` or a `.tar.gz` that somebody else made. Whatever is in it, it writes only
//! inside its own folder, and only up to a limit.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use flate2::read::{DeflateDecoder, MultiGzDecoder};
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, ZipArchive};

use super::files::{failure, shown};

const MAX_MIB: u64 = 256;
const MAX_ENTRIES: usize = 50_000;
/// Room for the headers of a tar file, which its reader holds in memory.
const MAX_TAR_BYTES: u64 = (MAX_MIB << 20) + 2048 * MAX_ENTRIES as u64;

/// Gives the name without its extension, if it is the name of an archive.
pub fn stem(name: &OsStr) -> Option<&OsStr> {
    let lower = name.as_bytes().to_ascii_lowercase();
    let stem = [".zip", ".tar.gz", ".tgz", ".tar"]
        .iter()
        .find_map(|end| lower.strip_suffix(end.as_bytes()))?;
    Some(OsStr::from_bytes(&name.as_bytes()[..stem.len()]))
}

/// Unpacks `archive` into `folder`, which must not exist yet. The first bytes tell its format,
/// because people rename these files, and some browsers undo the compression.
pub fn unpack(archive: &Path, folder: &Path) -> io::Result<()> {
    let mut file = File::open(archive)?;
    let mut magic = [0; 2];
    file.read_exact(&mut magic).or_else(|_| failure("it is empty"))?;
    file.rewind()?;
    fs::create_dir(folder)?;
    let mut unpacker =
        Unpacker { folder, bytes_left: MAX_MIB << 20, entries: 0, links: Vec::new() };
    match &magic {
        b"PK" => unpacker.zip(file)?,
        b"\x1f\x8b" => unpacker.tar(MultiGzDecoder::new(file))?,
        _ => unpacker.tar(file)?,
    }
    unpacker.make_links()
}

struct Unpacker<'a> {
    folder: &'a Path,
    bytes_left: u64,
    entries: usize,
    /// Each link's path and target. They are made last, so that no file is written through one.
    links: Vec<(PathBuf, PathBuf)>,
}

impl Unpacker<'_> {
    fn zip(&mut self, file: File) -> io::Result<()> {
        let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
        let archive = ZipArchive::from_file(file, &mut buffer).map_err(|_| damaged("zip"))?;
        let mut entries = archive.entries(&mut buffer);
        while let Some(header) = entries.next_entry().map_err(|_| damaged("zip"))? {
            // Some programs on Windows write `\` between folders.
            let name = header.file_path();
            let name: Vec<u8> = name
                .as_bytes()
                .iter()
                .map(|&byte| if byte == b'\\' { b'/' } else { byte })
                .collect();
            let path = self.place_of(&name)?;
            if name.ends_with(b"/") {
                fs::create_dir_all(path)?;
                continue;
            }
            let entry = archive.get_entry(header.wayfinder()).map_err(|_| damaged("zip"))?;
            let contents: Box<dyn Read> = match header.compression_method() {
                CompressionMethod::STORE => Box::new(entry.reader()),
                CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(entry.reader())),
                _ => return failure("it is compressed in a way that oatc cannot read"),
            };
            let contents = entry.verifying_reader(contents);
            if header.mode().is_symlink() {
                let mut target = Vec::new();
                contents.take(4096).read_to_end(&mut target)?;
                self.links.push((path, OsStr::from_bytes(&target).into()));
                continue;
            }
            let at = header.last_modified();
            let time = UtcDateTime::from_components(
                at.year(),
                at.month(),
                at.day(),
                at.hour(),
                at.minute(),
                at.second(),
                0,
            );
            let seconds = time.and_then(|time| time.to_unix().try_into().ok());
            self.write(&path, contents, header.mode().permissions(), seconds)?;
        }
        Ok(())
    }

    fn tar(&mut self, bytes: impl Read) -> io::Result<()> {
        let mut archive = tar::Archive::new(bytes.take(MAX_TAR_BYTES));
        for entry in archive.entries()? {
            let entry = entry.map_err(|_| damaged("tar"))?;
            let path = self.place_of(&entry.path_bytes())?;
            let header = entry.header().clone();
            let target = entry.link_name_bytes().unwrap_or_default().into_owned();
            let mode = header.mode().unwrap_or_default();
            match header.entry_type() {
                tar::EntryType::Directory => fs::create_dir_all(path)?,
                tar::EntryType::Regular => self.write(&path, entry, mode, header.mtime().ok())?,
                tar::EntryType::Symlink => {
                    self.links.push((path, OsStr::from_bytes(&target).into()))
                }
                // A second name for an earlier file becomes a copy of it.
                tar::EntryType::Link => {
                    let earlier = File::open(self.place_of(&target)?)?;
                    self.write(&path, earlier, mode, header.mtime().ok())?;
                }
                _ => {}
            }
        }
        // The checksum of the compression comes after the last entry.
        io::copy(&mut archive.into_inner(), &mut io::sink()).map(drop).map_err(|_| damaged("tar"))
    }

    /// Where the entry that has this `name` goes.
    fn place_of(&mut self, name: &[u8]) -> io::Result<PathBuf> {
        self.entries += 1;
        if self.entries > MAX_ENTRIES {
            return failure(format!("it has more than {MAX_ENTRIES} files"));
        }
        let relative = Path::new(OsStr::from_bytes(name));
        if relative.is_absolute() || relative.iter().any(|part| part == "..") {
            return failure(format!("`{}` would be outside its folder", shown(relative)));
        }
        Ok(self.folder.join(relative))
    }

    /// The file keeps the time of its last change, in `seconds`, because `make` goes by that.
    fn write(
        &mut self,
        path: &Path,
        contents: impl Read,
        mode: u32,
        seconds: Option<u64>,
    ) -> io::Result<()> {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mode = if mode & 0o100 == 0 { 0o644 } else { 0o755 };
        let mut file =
            File::options().write(true).create(true).truncate(true).mode(mode).open(path)?;
        let written = io::copy(&mut contents.take(self.bytes_left + 1), &mut file)?;
        let Some(left) = self.bytes_left.checked_sub(written) else {
            return failure(format!("it holds more than {MAX_MIB} MiB"));
        };
        self.bytes_left = left;
        let time = seconds
            .and_then(|seconds| SystemTime::UNIX_EPOCH.checked_add(Duration::from_secs(seconds)));
        time.map_or(Ok(()), |time| file.set_modified(time))
    }

    fn make_links(self) -> io::Result<()> {
        // Every link's folder is made before any link, so none is made through another.
        for (path, _) in &self.links {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
        }
        for (path, target) in &self.links {
            match std::os::unix::fs::symlink(target, path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                made => made?,
            }
        }
        Ok(())
    }
}

fn damaged(format: &str) -> io::Error {
    io::Error::other(format!("it is not a whole {format} file"))
}
