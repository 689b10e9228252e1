//! Stands in for the course's compiler while a test is evaluated. It does none of the work, but
//! notes what it is asked to do: which file to parse, what to link, and how to run the result.

use super::entry::ListedPath;
use super::evaluator::{Abrupt, Evaluated, MlEvaluator};
use super::syntax::last_part;
use super::value::MlValue;

impl MlEvaluator<'_> {
    /// Gives the result of one of the driver's functions, if the test has any use for it.
    pub(super) fn call_driver(
        &mut self,
        name: &str,
        arguments: &[MlValue],
    ) -> Evaluated<Option<MlValue>> {
        // Some courses pass a time limit before the rest.
        let is_number = |argument: &&MlValue| matches!(argument, MlValue::Number(_));
        let Some(&first) = arguments.iter().find(|argument| !is_number(argument)) else {
            return Ok(None);
        };
        let name = last_part(name);
        let log = &mut self.log;
        if name == "typecheck_program" && first == MlValue::Program {
            if log.rejects {
                return Err(Abrupt::Raised(
                    self.store.new_data("TypeError", vec![MlValue::AnyMessage]),
                ));
            }
            return Ok(Some(self.store.new_data("()", Vec::new())));
        }
        log.uses_tree |= arguments.contains(&MlValue::Program);
        match (name, self.store.string(first)) {
            ("link", _) => {
                let files = self.store.items(first).into_iter();
                let files = files.filter_map(|file| ListedPath::of(&self.store, file));
                log.linked.extend(files.filter(|file| file.name() != "runtime.c"));
            }
            ("compile_prog", _) => log.building.uses_back_end = true,
            ("optimize", _) => log.building.flags.push("-O1".to_owned()),
            ("set_liveness", Some(kind)) => {
                log.building.flags.extend(["--liveness".to_owned(), kind])
            }
            ("set_regalloc", Some(kind)) => {
                log.building.flags.extend(["--regalloc".to_owned(), kind])
            }
            (_, Some(line))
                if name.starts_with("run_program") || name.starts_with("run_executable") =>
            {
                log.runs.push(line);
                return Ok(Some(MlValue::Observed));
            }
            _ if name.starts_with("parse_") && name.ends_with("_file") => {
                log.parsed.extend(ListedPath::of_program(&self.store, first));
                return Ok(Some(MlValue::Program));
            }
            _ => {}
        }
        Ok(None)
    }
}
