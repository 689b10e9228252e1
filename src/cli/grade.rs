//! Implements `oatc grade`. It grades a class, packages an assignment for Gradescope, or writes an
//! assignment for one of the courses' suites.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::test::{Pace, parse_shard};
use super::{Exit, tell};
use crate::base::diagnostic::counted;
use crate::grade;
use crate::grade::assignment::Assignment;
use crate::grade::assignment::{from_list, package};
use crate::grade::class::{Class, Places};
use crate::grade::contest;
use crate::grade::grader::Setup;
use crate::grade::output::Row;
use crate::grade::output::graded::points;
use crate::grade::shards::Shard;
use crate::harness::subject::linker::Linker;
use crate::harness::text::{readable, readable_line};
use crate::host::files::{self, failure, shown};

const AFTER_TROUBLE: &str = "No gradebook was written, and this has cost nobody a point. Mend it, and run the command again.";

#[derive(Args)]
pub struct Grade {
    /// The assignment's TOML file
    #[arg(default_value = "assignment.toml")]
    assignment: PathBuf,
    /// The download from Canvas, Moodle or Gradescope, as a zip or unpacked. Or a folder that has a
    /// folder or an archive for each student
    #[arg(required_unless_present_any = ["package", "single", "from_list"], conflicts_with_all = ["package", "single"])]
    submissions: Option<PathBuf>,
    /// Canvas's gradebook export, Moodle's grading worksheet or a plain CSV file. It is written again as
    /// upload.csv, with the grades filled in
    #[arg(long, value_name = "FILE", requires = "submissions")]
    roster: Option<PathBuf>,
    /// The roster's column for the grades. The default is the one that has the assignment's name
    #[arg(long, value_name = "HEADING", requires = "roster")]
    column: Option<String>,
    /// Also write each student's own files in this folder, to read them or to check them for plagiarism
    #[arg(long, value_name = "DIR", requires = "submissions")]
    unpack: Option<PathBuf>,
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
    /// Grade only part I of N of the submissions, and only save the results. A last run without this flag
    /// merges the parts, and writes the grades
    #[arg(long, value_name = "I/N", value_parser = parse_shard, requires = "submissions", conflicts_with = "unpack")]
    shard: Option<Shard>,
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
        let mut assignment = Assignment::read(&self.assignment)?;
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
        let setup = Setup {
            linker: &linker,
            deadline,
            jobs: self.pace.jobs(),
            user: self.user.as_deref(),
            shard: self.shard,
        };
        if let Some(folder) = &self.single {
            files::write(
                output("-"),
                grade::grade_one(&mut assignment, &setup, folder, output("-"))?,
            )?;
        } else if let Some(download) = &self.submissions {
            let places = Places {
                download,
                output: output("grades"),
                roster: self.roster.as_deref(),
                column: self.column.as_deref(),
                unpack: self.unpack.as_deref(),
            };
            grade_class(&mut assignment, &setup, places).or_else(|trouble| {
                failure(format!(
                    "{}\n{AFTER_TROUBLE}",
                    readable(files::reason(&trouble).as_bytes())
                ))
            })?;
        }
        Ok(Exit::DONE)
    }
}

fn grade_class(assignment: &mut Assignment, setup: &Setup, places: Places) -> io::Result<()> {
    let (most, of_contests) = (points(assignment.points()), contest::outputs(assignment));
    let class = Class::gather(assignment, places, setup)?;
    tell(class.description());
    if let Some(shard) = setup.shard {
        let (count, state) = (
            counted(class.grade_shard(setup, shard)?, "submission"),
            shown(&places.output.join("state")),
        );
        tell(format!(
            "Saved the results of {count} in `{state}`. Once that has every shard's, run again without `--shard`.\n"
        ));
        return Ok(());
    }
    let announce = |row: &Row| {
        let total = points(row.score.total());
        let remark =
            if row.remarks.is_empty() { String::new() } else { format!("  ({})", row.remark()) };
        // The reports are the result; nobody need be reading this.
        _ = writeln!(io::stdout(), "{total:>7} of {most}  {}{remark}", row.student);
    };
    let summary = class.grade(setup, announce)?;
    if summary.merged > 0 {
        tell(format!("Merged the results of {}.\n", counted(summary.merged, "shard")));
    }
    match summary.changes.as_deref() {
        None => {}
        Some([]) => tell("No total has changed since the last run.\n"),
        Some(changes) => tell(format!(
            "These totals have changed since the last run:\n  {}\n",
            changes.join("\n  ")
        )),
    }
    let upload = if places.roster.is_some() { "upload.csv, " } else { "" };
    let more: String = of_contests.iter().map(|name| format!(", {}", shown(name))).collect();
    tell(format!(
        "Wrote {upload}gradebook.csv, index.html{more} and students/ in `{}`.\n",
        shown(places.output)
    ));
    summary.warnings.iter().for_each(|warning| tell(format!("warning: {warning}\n")));
    Ok(())
}
