//! A small class on a machine of its own, whose tools and cache a test can damage.

use std::process::Command;
use std::{env, fs};

use crate::support::{Folder, Ran, run};

pub const GRADE: &str = "\"$OATC\" grade assignment.toml class";

pub const GRADEBOOK: &str = "\u{feff}student,total,max,Numbers,remark
always-one,2,6,2,
broken,0,6,0,the build exited with status 1
right,6,6,6,
";

/// The build needs the tool `prepare`, each compiler needs `translate`, and oatc needs `linker`.
pub const TOOLS: [&str; 3] = ["bin/prepare", "bin/translate", "bin/linker"];

pub struct Class {
    pub folder: Folder,
}

impl Class {
    /// Each use of a compiler adds a line to the file `log`.
    pub fn new() -> Self {
        let folder = Folder::with(
            "assignment.toml",
            "build = 'sh {assignment}/build.sh'\ncompiler = './cc {src} {ll}'\ntimeout = 60\n\
             [[group]]\nname = 'Numbers'\ntests = ['tests']\npoints = 6\n",
        );
        for number in 1..=3 {
            let text =
                format!("int program() {{ return {number}; }}\n/* test\nexit = {number}\n*/\n");
            folder.write(&format!("tests/{number}.oat"), text);
        }
        folder.write("build.sh", ". \"$(dirname \"$0\")/steps.sh\"").write("steps.sh", "prepare");
        folder.write("log", "").write("class/broken/notes", "");
        folder.script("bin/prepare", "test -e cc").script("bin/linker", "exec clang \"$@\"");
        folder.script("bin/translate", "echo \"define i64 @program() { ret i64 $1 }\"");
        for (student, number) in [("right", "$(tr -cd 0-9 < \"$1\")"), ("always-one", "1")] {
            let body = format!("echo {student} >> \"$WORK/log\"; translate {number} > \"$2\"");
            folder.script(&format!("class/{student}/cc"), &body);
        }
        Self { folder }
    }

    pub fn command(&self, script: &str) -> Command {
        let path = format!("{}:{}", self.folder.path("bin").display(), env::var("PATH").unwrap());
        let mut command = self.folder.command("sh");
        command.args(["-c", script]).env("PATH", path).env("OATC_CLANG", "linker");
        command.env("OATC_CACHE_DIR", self.folder.path("cache"));
        command
    }

    pub fn grade(&self) -> Ran {
        run(&mut self.command(GRADE))
    }

    /// Grades the class rightly, and gives how many tests had to be run.
    #[track_caller]
    pub fn tests_run(&self) -> usize {
        self.folder.write("log", "");
        self.grade().exits(0);
        assert_eq!(self.folder.read("grades/gradebook.csv"), GRADEBOOK);
        self.logged()
    }

    pub fn logged(&self) -> usize {
        self.folder.read("log").lines().count()
    }

    /// It comes back as the very same file, so results that were saved meanwhile are used again.
    pub fn take_away(&self, tool: &str) {
        fs::rename(self.folder.path(tool), self.folder.path("taken")).unwrap();
    }

    pub fn give_back(&self, tool: &str) {
        fs::rename(self.folder.path("taken"), self.folder.path(tool)).unwrap();
    }
}
