//! Measures the speed of the interpreters of Oat and of IR, and of the lambda calculus machine.

use lambda_calculus::{Classic, NOR, Term};

use crate::compiling::TINY;
use crate::measure::{
    Bench, Outcome, best_of, geometric_mean, heading, name_of, programs, row, shown,
};

pub fn interpreter(bench: &Bench) -> Outcome {
    heading();
    bench.write("tiny.oat", TINY)?;
    let [interpreted, built] =
        bench.race(25, ["oatc run --interpret tiny.oat", "oatc build tiny.oat"])?;
    row("Interpreting a tiny program, against building it", interpreted, built);
    let mut ratios = Vec::new();
    for stem in programs("programs")? {
        for language in ["oat", "lua"] {
            let text = bench.resized(&format!("{stem}.{language}"), |size| size / 20)?;
            bench.write(&format!("t.{language}"), text)?;
        }
        let lines = ["oatc run --interpret t.oat", "lua5.4 t.lua"];
        bench.agree(lines[0], lines[1])?;
        let [ours, theirs] = bench.race(5, lines)?;
        row(&format!("{}, against Lua", name_of(&stem)), ours, theirs);
        ratios.push(ours / theirs);
    }
    println!("| **Geometric mean** | | | **{:.2}** |", geometric_mean(ratios.into_iter()));
    Ok(())
}

/// `lli` has no runtime for Oat, so these take the place of its `declare` lines.
const RUNTIME_FOR_LLI: &str = r#"
@format = global [5 x i8] c"%lld\00"
declare i32 @printf(i8*, ...)
declare i64* @calloc(i64, i64)
define void @print_int(i64 %n) {
  call i32 (i8*, ...) @printf(i8* bitcast ([5 x i8]* @format to i8*), i64 %n)
  ret void
}
define i64* @oat_alloc_array(i64 %length) {
  %words = add i64 %length, 1
  %array = call i64* @calloc(i64 %words, i64 8)
  store i64 %length, i64* %array
  ret i64* %array
}
define i32 @main() {
  call i64 @program(i64 0, { i64, [0 x i8*] }* null)
  ret i32 0
}
"#;

pub fn ir_interpreter(bench: &Bench) -> Outcome {
    heading();
    for stem in programs("loops")? {
        bench.run(&format!("oatc build --ir=lite --emit=ll {stem}.oat -o ours.ll"))?;
        let text = String::from_utf8(bench.read("ours.ll")?)?
            .replace("declare void @print_int(i64)", "")
            .replace("declare i64* @oat_alloc_array(i64)", "")
            // `lli` insists that `exit` takes an `i32`.
            .replace("@exit(", "@_exit(");
        bench.write("theirs.ll", text + RUNTIME_FOR_LLI)?;
        let lines =
            ["oatc run --interpret ours.ll", "lli -jit-kind=mcjit -force-interpreter theirs.ll"];
        bench.agree(lines[0], lines[1])?;
        let [ours, theirs] = bench.race(3, lines)?;
        row(&format!("`{}`, against `lli`", stem.trim_start_matches("benches/")), ours, theirs);
    }
    Ok(())
}

pub fn lambda(bench: &Bench) -> Outcome {
    // Both sides get this one closed term: oatc prints it, and the crate reads that.
    let closed = r"\u. Y (\f n. iszero n one (times n (f (pred n)))) six";
    let text = String::from_utf8(
        bench.output(&format!("oatc lambda --prelude --strategy=whnf -e '{closed}'"))?,
    )?;
    let text = text.trim().trim_start_matches(r"\u. ");
    bench.write("factorial.lam", text)?;
    let term = lambda_calculus::parse(&with_parenthesized_lambdas(text), Classic)?;
    let expected =
        (0..720).fold(Term::Var(1), |inner, _| lambda_calculus::app(Term::Var(2), inner));
    let expected = lambda_calculus::abs(lambda_calculus::abs(expected));
    if bench.output("oatc lambda --decode=nat factorial.lam")? != b"720\n" {
        return Err("oatc gives the wrong factorial".into());
    }
    let by_crate = || {
        if lambda_calculus::beta(term.clone(), NOR, 0) == expected {
            Ok(())
        } else {
            Err("the crate gives the wrong factorial".into())
        }
    };
    // The crate is timed with no process to start, and so, as nearly as can be, is the first row.
    bench.write("hundred.lam", format!("{text}\n").repeat(100))?;
    let [once, hundred] =
        ["factorial", "hundred"].map(|name| move || bench.run(&format!("oatc lambda {name}.lam")));
    let [theirs, hundred] = best_of(5, [&by_crate, &hundred])?;
    let [once] = best_of(50, [&once])?;

    heading();
    for (measure, ours) in [
        ("Factorial 6 by `Y`: how many times as fast as `lambda_calculus`", hundred / 100.0),
        ("The same, counting the time to start and end the `oatc` process", once),
    ] {
        println!("| {measure} | {} | {} | {:.0} |", shown(ours), shown(theirs), theirs / ours);
    }
    let numeral = "oatc lambda --prelude --decode=nat -e 'let k = times ten (times ten ten) in times five (times k k)'";
    if bench.output(numeral)? != b"5000000\n" {
        return Err("oatc gives the wrong numeral".into());
    }
    let [time] = bench.race(5, [numeral])?;
    let memory = bench.peak_memory(numeral)?;
    println!(
        "| The numeral 5,000,000, normalised and decoded | {}, {memory:.0} MB | | |",
        shown(time)
    );
    Ok(())
}

/// The crate wants a lambda that is an argument in parentheses. Each reaches to the end of its group.
fn with_parenthesized_lambdas(text: &str) -> String {
    let mut result = String::new();
    let mut lambdas_in_group = vec![0];
    for c in format!("({text})").chars() {
        match c {
            '(' => lambdas_in_group.push(0),
            ')' => result += &")".repeat(lambdas_in_group.pop().unwrap_or(0)),
            '\\' => {
                result.push('(');
                if let Some(count) = lambdas_in_group.last_mut() {
                    *count += 1;
                }
            }
            _ => {}
        }
        result.push(c);
    }
    result
}
