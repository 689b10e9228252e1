//! Writes the zip that Gradescope's autograder takes. It holds `setup.sh`, `run_autograder`, oatc
//! itself and the assignment.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

use flate2::Compression;
use flate2::write::DeflateEncoder;
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, ZipArchiveWriter};
use walkdir::WalkDir;

use super::Assignment;
use crate::host::elf::{Elf, GlibcVersion};
use crate::host::files::{self, Context, failure, has_extension, shown};

/// Gradescope stops a run after ten minutes unless told otherwise, and it then scores nothing.
const DEFAULT_DEADLINE: f64 = 540.0;

/// What the courses' handouts need.
const OCAML_PACKAGES: [&str; 7] =
    ["make", "ocaml", "ocaml-dune", "ocamlbuild", "ocaml-findlib", "menhir", "libnum-ocaml-dev"];
/// A zip stores a Unix mode, which has the kind of file and then the permissions.
const PROGRAM: u32 = 0o100755;
const PLAIN_FILE: u32 = 0o100644;
const LINK: u32 = 0o120777;
const FOLDER: u32 = 0o040755;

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
    let is_ocaml = assignment.skeleton.iter().flatten().any(|one| has_extension(&one.path, "ml"));
    let usual = OCAML_PACKAGES.into_iter().filter(|_| is_ocaml && settings.packages.is_empty());
    let tools = ["clang"].into_iter().chain(assignment.needs_valgrind().then_some("valgrind"));
    let packages = settings.packages.iter().map(String::as_str).chain(usual).chain(tools);
    let packages = shell_words::join(packages);
    let setup = include_str!("setup.sh").replace("PACKAGES", &packages) + &settings.setup + "\n";
    let deadline = settings.deadline.unwrap_or(DEFAULT_DEADLINE).to_string();
    let run = include_str!("run_autograder.sh").replace("DEADLINE", &deadline);

    let written = fs::metadata(&assignment.path)?;
    let mut zip = ZipArchiveWriter::new(Vec::new());
    add_file(&mut zip, "setup.sh", setup.as_bytes(), PROGRAM, &written)?;
    add_file(&mut zip, "run_autograder", run.as_bytes(), PROGRAM, &written)?;
    let links = links_in_skeleton(assignment);
    // A test that is named through a link is in the zip under its real name too.
    let is_behind_a_link =
        |name: &String| links.keys().any(|link| Path::new(name).starts_with(link));
    for (name, path) in contents.iter().filter(|(name, _)| !is_behind_a_link(name)) {
        let about = fs::metadata(path).cannot("read", path)?;
        if about.is_dir() {
            let name = format!("{name}/");
            zip.new_dir(&name).unix_permissions(FOLDER).create().map_err(io::Error::other)?;
        } else {
            let mode = if about.mode() & 0o100 != 0 { PROGRAM } else { PLAIN_FILE };
            add_file(&mut zip, name, &fs::read(path).cannot("read", path)?, mode, &about)?;
        }
    }
    for (name, target) in &links {
        add_file(&mut zip, name, target.as_os_str().as_encoded_bytes(), LINK, &written)?;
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

/// Each link's name in the zip, and its target.
fn links_in_skeleton(assignment: &Assignment) -> BTreeMap<String, PathBuf> {
    let links = assignment.skeleton.iter().flatten().filter(|member| member.kind.is_symlink());
    let named = links.filter_map(|link| {
        Some((name_in_zip(&assignment.directory, &link.path)?, fs::read_link(&link.path).ok()?))
    });
    named.collect()
}

/// It gets the time of the `original`, which `make` goes by.
fn add_file(
    zip: &mut ZipArchiveWriter<Vec<u8>>,
    name: &str,
    bytes: &[u8],
    mode: u32,
    original: &fs::Metadata,
) -> io::Result<()> {
    let file =
        zip.new_file(name).unix_permissions(mode).compression_method(CompressionMethod::DEFLATE);
    let file = file.last_modified(UtcDateTime::from_unix(original.mtime()));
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
    let skeleton = assignment.skeleton.iter().flatten();
    let skeleton = skeleton.filter(|member| member.kind.is_file() || member.kind.is_dir());
    paths.extend(skeleton.map(|member| member.path.clone()).chain(assignment.skeleton_folder()));
    // A command may name the whole folder, but that can have the submissions in it too.
    let directory = &assignment.directory;
    let named = assignment.named_paths().filter(|path| {
        path.exists() && path != directory && name_in_zip(directory, path).is_some()
    });
    let included = assignment.keys.gradescope.include.iter().map(|path| directory.join(path));
    for place in included.chain(named) {
        for entry in WalkDir::new(place).follow_links(true) {
            let path = entry.map_err(io::Error::other)?.into_path();
            paths.extend((path.is_file() || path.is_dir()).then_some(path));
        }
    }
    paths.retain(|path| path != directory);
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
