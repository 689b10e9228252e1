//! Writes the zip that Gradescope's autograder takes. It holds `setup.sh`, `run_autograder`, oatc
//! itself and the assignment.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

use flate2::Compression;
use flate2::write::DeflateEncoder;
use rawzip::{CompressionMethod, ZipArchiveWriter};
use walkdir::WalkDir;

use super::Assignment;
use crate::host::elf::{Elf, GlibcVersion};
use crate::host::files::{self, Context, failure, shown};

/// Gradescope stops a run after ten minutes unless told otherwise, and it then scores nothing.
const DEFAULT_DEADLINE: f64 = 540.0;

/// That of Ubuntu 22.04, which is Gradescope's default image.
const GRADESCOPE_GLIBC: GlibcVersion = (2, 35);
const HOW_TO_BUILD: &str = "on Linux, build one that needs no C library, and name it with `--oatc`:
  RUSTFLAGS='-C target-feature=+crt-static' cargo build --release --locked --target x86_64-unknown-linux-gnu
It is then in target/x86_64-unknown-linux-gnu/release/oatc.";

/// `oatc` is the executable to put in, or else this one. Gives a warning if it may not start there.
pub fn write(
    assignment: &Assignment,
    oatc: Option<&Path>,
    output: &Path,
) -> io::Result<Option<String>> {
    let oatc = oatc.map_or_else(std::env::current_exe, |path| Ok(path.to_owned()))?;
    let warning = check_executable(&oatc)?;
    let mut contents = contents(assignment)?;
    contents.insert("assignment/assignment.toml".to_owned(), assignment.path.clone());
    contents.insert("oatc".to_owned(), oatc);
    files::keep_apart(output, contents.values().map(PathBuf::as_path))?;

    let settings = &assignment.keys.gradescope;
    let packages = shell_words::join(settings.packages.iter().map(String::as_str).chain(["clang"]));
    let setup = include_str!("setup.sh").replace("PACKAGES", &packages) + &settings.setup + "\n";
    let deadline = settings.deadline.unwrap_or(DEFAULT_DEADLINE).to_string();
    let run = include_str!("run_autograder.sh").replace("DEADLINE", &deadline);

    let mut zip = ZipArchiveWriter::new(Vec::new());
    add_file(&mut zip, "setup.sh", setup.as_bytes(), true)?;
    add_file(&mut zip, "run_autograder", run.as_bytes(), true)?;
    for (name, path) in &contents {
        let bytes = fs::read(path).cannot("read", path)?;
        let is_executable = fs::metadata(path)?.mode() & 0o100 != 0;
        add_file(&mut zip, name, &bytes, is_executable)?;
    }
    files::write(output, zip.finish().map_err(io::Error::other)?)?;
    Ok(warning)
}

/// Needing a newer C library is only worth a warning, as an instructor may choose a newer image.
fn check_executable(oatc: &Path) -> io::Result<Option<String>> {
    let bytes = fs::read(oatc).cannot("read", oatc)?;
    let name = shown(oatc);
    let Some(executable) = Elf::for_x86_64(&bytes) else {
        return failure(format!(
            "Gradescope runs Linux on x86-64, and `{name}` is not built for that; {HOW_TO_BUILD}"
        ));
    };
    let spelt = |(major, minor): GlibcVersion| format!("{major}.{minor}");
    Ok(executable.glibc_needed().filter(|&needed| needed > GRADESCOPE_GLIBC).map(|needed| {
        format!(
            "`{name}` needs glibc {}, so it will not start on Gradescope's default image, which has {}.\n\
             Choose a newer image there. Or, {HOW_TO_BUILD}",
            spelt(needed),
            spelt(GRADESCOPE_GLIBC)
        )
    }))
}

fn add_file(
    zip: &mut ZipArchiveWriter<Vec<u8>>,
    name: &str,
    bytes: &[u8],
    is_executable: bool,
) -> io::Result<()> {
    // Zip stores a Unix mode, in which 0o100000 means a regular file.
    let mode = if is_executable { 0o100755 } else { 0o100644 };
    let file =
        zip.new_file(name).unix_permissions(mode).compression_method(CompressionMethod::DEFLATE);
    let (mut entry, checksum) = file.start().map_err(io::Error::other)?;
    let mut writer = checksum.wrap(DeflateEncoder::new(&mut entry, Compression::fast()));
    writer.write_all(bytes)?;
    let (encoder, descriptor) = writer.finish().map_err(io::Error::other)?;
    encoder.finish()?;
    entry.finish(descriptor).map_err(io::Error::other)?;
    Ok(())
}

/// The files of the tests and the skeleton, and those that the assignment includes or its commands
/// name, by their names in the zip.
fn contents(assignment: &Assignment) -> io::Result<BTreeMap<String, PathBuf>> {
    let mut paths: Vec<PathBuf> = assignment
        .tasks
        .iter()
        .flat_map(|task| task.files.iter().chain(&task.linked))
        .cloned()
        .collect();
    let skeleton = assignment.skeleton.iter().flatten().map(|member| member.path.clone());
    paths.extend(skeleton.filter(|path| path.is_file()));
    // A command may name the whole folder, but that can have the submissions in it too.
    let directory = &assignment.directory;
    let named = assignment.templates().flat_map(|template| template.paths_in(directory));
    let named = named.filter(|path| {
        path.exists() && path != directory && name_in_zip(directory, path).is_some()
    });
    let included = assignment.keys.gradescope.include.iter().map(|path| directory.join(path));
    for place in included.chain(named) {
        for entry in WalkDir::new(place).follow_links(true) {
            paths.extend(
                Some(entry.map_err(io::Error::other)?.into_path()).filter(|path| path.is_file()),
            );
        }
    }
    let named = paths.into_iter().map(|path| match name_in_zip(&assignment.directory, &path) {
        Some(name) => Ok((name, path)),
        None => failure(format!(
            "`{}` is outside the assignment's folder, so it cannot go in the zip",
            shown(&path)
        )),
    });
    named.collect()
}

fn name_in_zip(directory: &Path, path: &Path) -> Option<String> {
    let mut parts = Vec::new();
    for component in path.strip_prefix(directory).ok()?.components() {
        match component {
            Component::Normal(name) => parts.push(name.to_str()?),
            Component::ParentDir => _ = parts.pop()?,
            _ => {}
        }
    }
    Some(format!("assignment/{}", parts.join("/")))
}
