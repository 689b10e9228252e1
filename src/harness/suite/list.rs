//! Opens one of the courses' lists of tests, and finds on disk the modules and programs that it names.

use std::io;
use std::path::{Path, PathBuf};

use super::ocaml::entry::ListedPath;
use super::ocaml::{self, ListGroup};
use crate::host::files::{self, failure, shown};

pub struct CourseList {
    pub groups: Vec<ListGroup>,
    /// The other OCaml files that it uses.
    pub modules: Vec<PathBuf>,
    /// The folder that the list is in.
    pub folder: PathBuf,
    /// The folders in which to look for what it names.
    places: Vec<PathBuf>,
}

impl CourseList {
    /// `root` is one more folder to look in.
    pub fn read(path: &Path, root: Option<&Path>) -> io::Result<Self> {
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        let parent = parent_of(&folder);
        let stem = path.file_stem().unwrap_or_default();
        let mut places = Vec::from_iter(root.map(Path::to_owned));
        places.extend([folder.clone(), parent.clone(), folder.join(stem), parent.join(stem)]);

        let mut modules = Vec::new();
        let mut read_module = |name: &str| {
            let (initial, rest) = name.split_at_checked(1)?;
            let file_name = format!("{}{rest}.ml", initial.to_lowercase());
            let nearest_first = [&folder].into_iter().chain(&places);
            let module =
                nearest_first.map(|place| place.join(&file_name)).find(|path| path.is_file())?;
            let text =
                files::read(&module).ok().filter(|text| ocaml::is_about_tests(name, text))?;
            modules.push(module);
            Some(text)
        };
        let source = files::read_source(path)?;
        if ocaml::has_unclosed_comment(source.text()) {
            return failure(format!("in `{}`, a comment `(*` is never closed", shown(path)));
        }
        let groups = ocaml::read(source.text(), &mut read_module);
        Ok(Self { groups, modules, folder, places })
    }

    /// A file that is nowhere keeps its whole path, and its test then says so.
    pub fn locate(&self, ListedPath(paths): &ListedPath) -> PathBuf {
        let mut candidates =
            paths.iter().flat_map(|path| self.places.iter().map(move |place| place.join(path)));
        candidates.find(|path| path.is_file()).unwrap_or_else(|| self.folder.join(&paths[0]))
    }
}

pub fn parent_of(folder: &Path) -> PathBuf {
    match (folder.file_name(), folder.parent()) {
        (Some(_), Some(parent)) => parent.to_owned(),
        _ => folder.join(".."),
    }
}
