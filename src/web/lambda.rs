//! Answers the questions about lambda terms, and about chains of steps.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::console::Console;
use super::problems;
use super::request::{Answer, Request, Work};
use super::text::Text;
use crate::base::diagnostic::Diagnostics;
use crate::base::source::Span;
use crate::lambda::chains::{Checker, Demands, Verdict};
use crate::lambda::print::Notation;
use crate::lambda::read::Reading;
use crate::lambda::session::{Encoding, Session, SessionSettings, Tracing, Walk};

/// A fifth of the command's limit, so that a term and its copies fit in the module's memory.
const MAX_SIZE: usize = 5_000_000;

/// The switches mean what the command's flags do on a terminal.
fn session(work: &Work, notation: Notation) -> Result<Session, String> {
    let fuel = work.fuel()?;
    let tracing = match (work.trace, fuel) {
        (false, _) => Tracing::Off,
        (true, None) => Tracing::Brief,
        (true, Some(_)) => Tracing::Full,
    };
    let usual = SessionSettings::new(work.strategy, tracing, notation);
    let mut session = Session::new(SessionSettings {
        allows_open_terms: work.open,
        decoding: match &*work.decode {
            "nat" => Some(Encoding::Nat),
            "bool" => Some(Encoding::Bool),
            _ => None,
        },
        fuel: fuel.unwrap_or(usual.fuel),
        max_size: MAX_SIZE,
        ..usual
    });
    if work.prelude {
        session.load_prelude();
    }
    Ok(session)
}

/// Reads the terms, and evaluates none.
pub fn check(request: &Request) -> Answer {
    let Text { source, places } = request.work.text();
    let mut session = session(&request.work, Notation::Named)?;
    let (mut script, mut found) = (session.script(&source), Diagnostics::default());
    while let Some(Reading { warnings, term }) = session.read(&mut script) {
        warnings.into_iter().chain(term.err().map(|error| *error)).for_each(|one| found.push(one));
    }
    Ok(json!({ "problems": problems::all(&source, &places, &found.finish()) }))
}

/// Does what `oatc lambda --print=book` does, and gives its exit status.
pub fn run(request: &Request) -> Answer {
    let (source, console) = (request.work.text().source, Console::default());
    let mut session = session(&request.work, Notation::Book)?;
    let (mut script, mut status) = (session.script(&source), 0);
    let mut run_all = || -> io::Result<()> {
        while let Some(Reading { term, .. }) = session.read(&mut script) {
            let error = match term {
                Ok(None) => continue,
                Ok(Some(read)) => session.run(read, &mut console.output())?.error,
                Err(error) => Some(error),
            };
            if let Some(error) = error {
                console.errors().write_all(error.render(&source).as_bytes())?;
                status = 1;
            }
            if request.work.trace {
                writeln!(console.output())?;
            }
            console.flush();
        }
        Ok(())
    };
    run_all().map_err(|error| error.to_string())?;
    Ok(json!({ "status": status }))
}

/// Takes the chosen steps from the term at the cursor, and gives what can be chosen next.
pub fn walk(request: &Request) -> Answer {
    let Text { source, places } = request.work.text();
    // A term can use only the definitions above it, so the text is read again up to the chosen one.
    let terms = |count: usize, notation: Notation| {
        let mut session = session(&request.work, notation)?;
        let mut script = session.script(&source);
        let items = std::iter::from_fn(|| session.read(&mut script));
        let terms = Vec::from_iter(items.filter_map(|item| item.term.ok()?).take(count));
        Ok::<_, String>((session, terms))
    };
    let spans: Vec<Span> =
        terms(usize::MAX, Notation::Named)?.1.iter().map(|read| read.span).collect();
    let (index, reach) =
        places.at_cursor(&spans, request.at).ok_or("write a term to step through it")?;
    let (mut session, terms) = terms(index + 1, Notation::Book)?;
    let mut walk = Walk::new(&mut session, terms[index])?;
    let mut lines = vec![walk.term()];
    for &number in &request.steps {
        lines.push(walk.step(number)?);
    }
    let ending = walk.is_over().then(|| walk.choices());
    let (term, redexes) = walk.term_with_redexes();
    let within = Text::new("", &term).places;
    let redexes = redexes.into_iter().map(|range| within.ranged(Span::of(range), json!({})));
    let walked = json!({ "lines": lines, "term": term, "redexes": redexes.collect::<Value>(), "ending": ending });
    Ok(places.ranged(reach, walked))
}

/// Does what `oatc lambda --check` does.
pub fn check_chains(request: &Request) -> Answer {
    let Text { source, places } = request.work.text();
    let mut errors = Diagnostics::default();
    let usual = Demands::default();
    let demands = Demands { fuel: request.work.fuel()?.unwrap_or(usual.fuel), ..usual };
    let verdicts = Checker::new(demands).check(&source).unwrap_or_else(|unjudged| {
        errors.push(*unjudged.error);
        Vec::new()
    });
    let chain = |verdict: &Verdict| {
        let holds = !verdict.diagnostic.is_error();
        let chain = json!({ "name": verdict.chain, "summary": verdict.summary(), "holds": holds });
        places.ranged(verdict.diagnostic.span(), chain)
    };
    let chains: Value = verdicts.iter().map(chain).collect();
    let faults = verdicts.into_iter().map(|one| one.diagnostic).filter(|one| one.is_error());
    faults.for_each(|fault| errors.push(fault));
    Ok(json!({ "problems": problems::all(&source, &places, &errors.finish()), "chains": chains }))
}
