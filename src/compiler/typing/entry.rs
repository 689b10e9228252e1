//! Finds the function `program`, where execution starts, and checks that its type allows that.

use super::tree::{FunctionId, Program};
use super::types::Type;
use crate::base::diagnostic::{Code, Diagnostic, suggest};
use crate::base::source::Span;

const SIGNATURE: &str = "int program(int argc, string[] argv)";

pub fn find(program: &Program) -> Result<FunctionId, Box<Diagnostic>> {
    let named = |name: &str| program.functions.iter().find(|(_, f)| &program.names[f.name] == name);
    let Some((id, function)) = named("program") else {
        let names = program.functions.items().iter().map(|function| &program.names[function.name]);
        let meant = named("main").or_else(|| named(suggest::nearest("program", names)?));
        let span = meant.map_or(Span::at(0), |(_, function)| function.name_span);
        let error = Diagnostic::new(
            Code::BadEntryPoint,
            span,
            "there is no function `program` to start at",
        );
        return Err(Box::new(match meant {
            Some(_) => error
                .label("rename this to `program`")
                .note(format!("execution starts at `{SIGNATURE}`")),
            None => error.help(format!("add `{SIGNATURE} {{ return 0; }}`")),
        }));
    };
    let refuse = |span: Span, label: &str| {
        let error = Diagnostic::new(
            Code::BadEntryPoint,
            span,
            "`program` has a type that cannot be started",
        );
        Err(Box::new(error.label(label).help(format!("declare it as `{SIGNATURE}`"))))
    };
    if function.result.is_reference() {
        return refuse(function.result_span, "the result must be `int`, `bool` or `void`");
    }
    let mut passed = [Type::INT, Type::STRING_ARRAY].into_iter();
    for parameter in function.parameters() {
        match passed.next() {
            Some(ty) if program.types.is_subtype(ty, parameter.ty) => {}
            Some(ty) => {
                return refuse(
                    parameter.span,
                    &format!("this must have the type `{}`", program.show(ty)),
                );
            }
            None => return refuse(parameter.span, "only two arguments are passed"),
        }
    }
    Ok(id)
}

/// Whether some function is meant to be the start, rightly or not.
pub fn is_attempted(program: &Program) -> bool {
    program
        .functions
        .items()
        .iter()
        .any(|function| matches!(&program.names[function.name], "program" | "main"))
}
