//! Implements `oatc completions` and `oatc man`. Both are made from the definitions of the flags.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::Cli;
use super::course::Course;

const CLOSING: &str = r#".SH "EXIT STATUS"
The status is 0 on success, 1 if the program was rejected or a test failed, and 2 for any other
trouble. \fBoatc run\fR exits with the status of the program that it ran.
.SH ENVIRONMENT
.TP
.B OATC_CLANG
The clang to use.
.TP
.B OATC_CACHE_DIR
Where the compiled runtime is kept.
.TP
.B NO_COLOR
If this is set, oatc uses no colour.
"#;

pub fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "oatc", &mut script);
    script
}

/// One page, with a section for each command.
pub fn page() -> io::Result<Vec<u8>> {
    let mut page = Vec::new();
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let man = Man::new(cli.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    let commands = cli
        .get_subcommands()
        .map(|command| (format!("oatc {}", command.get_name()), command.clone()));
    for (title, command) in commands.chain([("oatc with no command".to_owned(), Course::command())])
    {
        writeln!(
            page,
            ".SH \"{}\"\n{}.",
            title.to_uppercase(),
            command.get_about().unwrap_or_default()
        )?;
        let man = Man::new(command);
        let mut sections = Vec::new();
        man.render_synopsis_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        page.extend(String::from_utf8_lossy(&sections).replace(".SH ", ".SS ").bytes());
    }
    page.extend(CLOSING.bytes());
    Ok(page)
}
