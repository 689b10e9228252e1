//! Implements `oatc grade`. It grades a class, packages an assignment for Gradescope, or writes an
//! assignment for one of the courses' suites.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::test::Pace;
use super::{Exit, tell};
use crate::grade;
use crate::grade::assignment::Assignment;
use crate::grade::assignment::{from_list, package};
use crate::grade::grader::Setup;
use crate::grade::output::Row;
use crate::grade::output::graded::points;
use crate::harness::subject::linker::Linker;
use crate::harness::text::readable_line;
use crate::host::files::{self, failure, shown};

const AFTER_TROUBLE: &str = "No gradebook was written, and this has cost nobody a point. Mend it, and run the command again.";

#[derive(Args)]
pub struct Grade {
    /// The assignment's TOML file
    #[arg(default_value = "assignment.toml")]
    assignment: PathBuf,
    /// The submissions: a folder that has a folder, a .zip or a .tar.gz for each student
    #[arg(required_unless_present_any = ["package", "single", "from_list"], conflicts_with_all = ["package", "single"])]
    submissions: Option<PathBuf>,
    /// Grade one submission, and write Gradescope's results.json
    #[arg(long, value_name = "FOLDER", conflicts_with = "package")]
    single: Option<PathBuf>,
    /// Print an assignment file that has the groups and points of this suite, such as gradedtests.ml
    #[arg(long, value_name = "LIST.ml", conflicts_with_all = ["assignment", "submissions", "package", "single"])]
    from_list: Option<PathBuf>,
    /// Write the zip to upload to Gradescope's autograder
    #[arg(long)]
    package: bool,
    /// The oatc to put in the zip, which must be built for Linux on x86-64. The default is the one
    /// that is running
    #[arg(long, value_name = "FILE", requires = "package")]
    oatc: Option<PathBuf>,
    /// Where to write. The default is `grades/` for a class, `autograder.zip` with --package, and
    /// standard output with --single or --from-list
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Run students' code as this unprivileged user, who cannot read the tests, the results or oatc.
    /// Only root can do this
    #[arg(long, value_name = "NAME", conflicts_with_all = ["package", "from_list"])]
    user: Option<String>,
    #[command(flatten)]
    pace: Pace,
}

impl Grade {
    /// Low scores are results, not failures: the status is 0 once the reports are written.
    pub fn run(self) -> io::Result<Exit> {
        let output = |default| self.output.as_deref().unwrap_or(Path::new(default));
        if let Some(list) = &self.from_list {
            files::keep_apart(output("-"), [list.as_path()])?;
            let folder = output("-").parent().filter(|folder| *folder != Path::new(""));
            let text = from_list::assignment_file(list, folder.unwrap_or(Path::new(".")))?;
            return files::write(output("-"), text).map(|()| Exit::DONE);
        }
        let deadline = self.pace.deadline();
        let assignment = Assignment::read(&self.assignment)?;
        for note in assignment.notes.iter() {
            tell(format!("note: {note}\n"));
        }
        for warning in assignment.warnings.iter() {
            tell(format!("warning: {}\n", readable_line(warning.as_bytes())));
        }
        files::keep_apart(output("-"), [self.assignment.as_path()])?;
        if self.package {
            let warning =
                package::write(&assignment, self.oatc.as_deref(), output("autograder.zip"))?;
            if let Some(warning) = warning {
                tell(format!("warning: {warning}\n"));
            }
            tell(format!("Wrote `{}`.\n", shown(output("autograder.zip"))));
            return Ok(Exit::DONE);
        }

        let linker = Linker::with(self.pace.cc.clone());
        let setup =
            Setup { linker: &linker, deadline, jobs: self.pace.jobs(), user: self.user.as_deref() };
        if let Some(folder) = &self.single {
            let graded = grade::grade_one(&assignment, &setup, folder, output("-"))?;
            files::write(output("-"), graded.gradescope(&assignment)?)?;
        } else if let Some(submissions) = &self.submissions {
            let announce = |row: &Row| {
                let remark = if row.remark.is_empty() {
                    String::new()
                } else {
                    format!("  ({})", row.remark)
                };
                // The reports are the result; nobody need be reading this.
                _ = writeln!(
                    io::stdout(),
                    "{:>7} of {}  {}{remark}",
                    points(row.total()),
                    points(assignment.points()),
                    row.student
                );
            };
            grade::grade_class(&assignment, &setup, submissions, output("grades"), announce)
                .or_else(|trouble| {
                    failure(format!("{}\n{AFTER_TROUBLE}", files::reason(&trouble)))
                })?;
            tell(format!(
                "Wrote gradebook.csv, index.html and students/ in `{}`.\n",
                shown(output("grades"))
            ));
        }
        Ok(Exit::DONE)
    }
}
