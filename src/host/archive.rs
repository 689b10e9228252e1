//! Unpacks a zip or a tar file that somebody else made. Whatever is in it, it writes only
//! inside its own folder, and only up to a limit.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use bzip2::read::MultiBzDecoder;
use deflate64::Deflate64Decoder;
use flate2::read::{DeflateDecoder, MultiGzDecoder};
use lzma_rust2::XzReader;
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, ZipArchive};
use regex_lite::Regex;

use super::files::{failure, shown};
use super::pattern::pattern;

/// Some browsers compress a file once more as they save it.
const MAX_LAYERS: usize = 3;
/// `xz -9` needs 65 MiB to be read.
const MAX_XZ_KIB: u32 = 256 << 10;
/// Room for each header of a tar file, which its reader holds in memory.
const HEADER_BYTES: u64 = 2048;
/// The upper half of code page 437, in which a zip has any name that is not UTF-8.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

/// How much may be unpacked, from any number of archives.
pub struct Allowance {
    mib: u64,
    entries: u64,
    bytes_used: u64,
    entries_used: u64,
}

impl Allowance {
    pub const FOR_A_STUDENT: Self = Self::of(256, 50_000);
    pub const FOR_A_CLASS: Self = Self::of(16 << 10, 2_000_000);

    const fn of(mib: u64, entries: u64) -> Self {
        Self { mib, entries, bytes_used: 0, entries_used: 0 }
    }
}

/// Gives the name without its extension, if it is the name of an archive. An upload may have made
/// `hw.tar-1.gz` of `hw.tar.gz`.
pub fn stem(name: &OsStr) -> Option<&OsStr> {
    static EXTENSION: LazyLock<Regex> = LazyLock::new(|| {
        pattern(r"(?i)\.(zip|7z|rar|tar|tgz|txz|tbz2?|tar[-\d ()]*\.(gz|xz|bz2))(\.gz)?$")
    });
    let length = EXTENSION.find(&name.to_string_lossy())?.len();
    Some(OsStr::from_bytes(&name.as_bytes()[..name.len() - length]))
}

/// Unpacks `archive` into `folder`, which must not exist yet. The first bytes tell its format,
/// because people rename these files, and some browsers undo the compression.
pub fn unpack(archive: &Path, folder: &Path, allowance: &mut Allowance) -> io::Result<()> {
    let mut file = File::open(archive)?;
    let mut magic = [0; 4];
    file.read_exact(&mut magic).or_else(|_| failure("it is empty"))?;
    file.rewind()?;
    fs::create_dir(folder)?;
    let mut unpacker = Unpacker { folder, allowance, links: Vec::new() };
    match &magic {
        [b'P', b'K', ..] => unpacker.zip(file)?,
        b"7z\xbc\xaf" | b"Rar!" => return failure("oatc reads zip and tar, but not 7z or RAR"),
        _ => unpacker.tar(decompressed(file)?)?,
    }
    unpacker.make_links()
}

fn decompressed(file: File) -> io::Result<Box<dyn Read>> {
    let mut bytes: Box<dyn Read> = Box::new(file);
    for _ in 0..MAX_LAYERS {
        let mut layer = BufReader::new(bytes);
        bytes = match layer.fill_buf().map_err(|_| damaged("tar"))? {
            [0x1f, 0x8b, ..] => Box::new(MultiGzDecoder::new(layer)),
            [b'B', b'Z', b'h', ..] => Box::new(MultiBzDecoder::new(layer)),
            [0xfd, b'7', b'z', ..] => Box::new(XzReader::new_mem_limit(layer, true, MAX_XZ_KIB)),
            _ => return Ok(Box::new(layer)),
        };
    }
    Ok(bytes)
}

/// Some programs on Windows write `\` between folders.
fn name_in_zip(bytes: &[u8]) -> String {
    let from_cp437 = |&byte: &u8| match byte.checked_sub(0x80) {
        Some(upper) => CP437.chars().nth(upper.into()).unwrap_or(char::REPLACEMENT_CHARACTER),
        None => char::from(byte),
    };
    let name = str::from_utf8(bytes).map(str::to_owned);
    name.unwrap_or_else(|_| bytes.iter().map(from_cp437).collect()).replace('\\', "/")
}

struct Unpacker<'a> {
    folder: &'a Path,
    allowance: &'a mut Allowance,
    /// Each link's path and target. They are made last, so that no file is written through one.
    links: Vec<(PathBuf, PathBuf)>,
}

impl Unpacker<'_> {
    fn zip(&mut self, file: File) -> io::Result<()> {
        let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
        let archive = ZipArchive::from_file(file, &mut buffer).map_err(|_| damaged("zip"))?;
        let mut entries = archive.entries(&mut buffer);
        while let Some(header) = entries.next_entry().map_err(|_| damaged("zip"))? {
            let name = name_in_zip(header.file_path().as_bytes());
            let path = self.place_of(name.as_bytes())?;
            if name.ends_with('/') {
                fs::create_dir_all(path)?;
                continue;
            }
            if header.flags().is_encrypted() {
                return failure("it needs a password");
            }
            let entry = archive.get_entry(header.wayfinder()).map_err(|_| damaged("zip"))?;
            let packed = entry.reader();
            let contents: Box<dyn Read> = match header.compression_method() {
                CompressionMethod::STORE => Box::new(packed),
                CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed)),
                CompressionMethod::DEFLATE64 => Box::new(Deflate64Decoder::new(packed)),
                CompressionMethod::BZIP2 => Box::new(MultiBzDecoder::new(packed)),
                CompressionMethod::XZ => {
                    Box::new(XzReader::new_mem_limit(packed, false, MAX_XZ_KIB))
                }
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
        let headers = HEADER_BYTES * self.allowance.entries;
        let mut archive = tar::Archive::new(bytes.take((self.allowance.mib << 20) + headers));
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
                // A second name for an earlier file becomes a copy of it. A file that was packed twice is
                // a link to itself.
                tar::EntryType::Link => {
                    let earlier = self.place_of(&target)?;
                    if earlier != path {
                        self.write(&path, File::open(earlier)?, mode, header.mtime().ok())?;
                    }
                }
                _ => {}
            }
        }
        // The checksum of the compression comes after the last entry.
        io::copy(&mut archive.into_inner(), &mut io::sink()).map(drop).map_err(|_| damaged("tar"))
    }

    /// Where the entry that has this `name` goes.
    fn place_of(&mut self, name: &[u8]) -> io::Result<PathBuf> {
        self.allowance.entries_used += 1;
        if self.allowance.entries_used > self.allowance.entries {
            return failure(format!("it has more than {} files", self.allowance.entries));
        }
        // Dropbox puts in an entry for the folder itself.
        let relative = Path::new(OsStr::from_bytes(if name == b"/" { b"" } else { name }));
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
        let Allowance { mib, bytes_used, .. } = self.allowance;
        let left = (*mib << 20).saturating_sub(*bytes_used);
        *bytes_used += io::copy(&mut contents.take(left + 1), &mut file)?;
        if *bytes_used > *mib << 20 {
            return failure(format!("it holds more than {mib} MiB"));
        }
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
