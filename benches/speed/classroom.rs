//! Measures how much time the harness adds to the commands that it runs.

use std::os::unix::fs::PermissionsExt;

use crate::measure::{Bench, Outcome, best_of, heading, row, shown, time};

const TESTS: usize = 40;

pub fn harness(bench: &Bench) -> Outcome {
    let program = |number: usize| {
        format!(
            "int program() {{ print_int({number}); return 0; }}\n/* test\nstdout = '{number}'\n*/\n"
        )
    };
    for number in 0..200 {
        bench.write(
            &format!("{}/{number}.oat", if number < TESTS { "tests/few" } else { "tests/rest" }),
            program(number),
        )?;
    }
    let bare = || {
        (0..TESTS).try_for_each(|number| {
            bench
                .run(&format!("oatc build tests/few/{number}.oat -o made"))
                .and_then(|()| bench.run("./made"))
        })
    };
    let harness = |jobs: u32| {
        move || {
            bench.run(&format!(
                "oatc test tests/few -j{jobs} --compiler '{{oatc}} build {{src}} -o {{exe}}'"
            ))
        }
    };
    let [bare, one, two] = best_of(7, [&bare, &harness(1), &harness(2)])?;
    heading();
    row(&format!("{TESTS} tests with `-j1`, against their bare commands"), one, bare);
    println!(
        "| How many times as fast with `-j2` as with `-j1` | {} | {} | {:.2} |",
        shown(two),
        shown(one),
        one / two
    );

    // Every test fails, and with much to report: the most that there is to hold.
    for student in 0..100 {
        let script = bench.write(
            &format!("class/{student}/cc"),
            format!("#!/bin/sh\necho '{}'\nexit 1\n", format!("{:150}\n", "error").repeat(50)),
        )?;
        std::fs::set_permissions(script, std::fs::Permissions::from_mode(0o755))?;
    }
    bench.write(
        "assignment.toml",
        "compiler = './cc {src} {exe}'\n[[group]]\nname = 'all'\ntests = ['tests']\npoints = 1\n",
    )?;
    println!(
        "| Peak memory for 100 submissions of 200 tests | {:.0} MB | | |",
        bench.peak_memory("oatc grade assignment.toml class")?
    );
    Ok(())
}

/// A hundred teams, each with one test. Their compiler is the system's C compiler, as these tests are C too.
pub fn matrix(bench: &Bench) -> Outcome {
    const TEAMS: usize = 100;
    let compiler = "#!/bin/sh\nsed 's/program/main/' \"$1\" | cc -O1 -xc - -o \"$2\"\n";
    for team in 0..TEAMS {
        let script = bench.write(&format!("class/{team}/cc"), compiler)?;
        std::fs::set_permissions(script, std::fs::Permissions::from_mode(0o755))?;
        bench.write(
            &format!("class/{team}/t.oat"),
            format!("int program() {{ return {team} - {team}; }}\n"),
        )?;
    }
    bench.write("assignment.toml", "compiler = './cc {src} {exe}'\n[[group]]\nname = 'all'\nstudent-tests = ['*.oat']\npoints = 1\n")?;
    let bare = time(|| {
        for (team, test) in (0..TEAMS).flat_map(|team| (0..TEAMS).map(move |test| (team, test))) {
            bench.run(&format!("class/{team}/cc class/{test}/t.oat made"))?;
            bench.run("./made")?;
        }
        Ok(())
    })?;
    let mut peak = 0.0;
    let graded = time(|| {
        bench.peak_memory("oatc grade assignment.toml class -j1").map(|megabytes| peak = megabytes)
    })?;
    heading();
    row(
        "100 compilers by 100 students' tests with `-j1`, against their bare commands",
        graded,
        bare,
    );
    println!("| Peak memory for those | {peak:.0} MB | | |");
    Ok(())
}
