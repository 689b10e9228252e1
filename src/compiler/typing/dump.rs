//! Writes the text of `--emit=typed`, which shows each node with its rule, its source and its type.

use super::rule::Rule;
use super::tree::{Node, Program};
use crate::base::indented::IndentedText;
use crate::base::source::Source;

pub fn typed(source: &Source, program: &Program) -> String {
    let mut out = IndentedText::default();
    let names = &program.names;
    for declared in program.types.structs.items() {
        out.nested(
            format_args!("{} struct {}", Rule::TdeclOk.name(), &names[declared.name]),
            |out| {
                for field in &declared.fields {
                    out.line(format_args!("{} : {}", &names[field.name], program.show(field.ty)));
                }
            },
        );
    }
    let globals = program.globals.items().iter();
    let globals = globals.map(|g| (Rule::Gdecl, g.name, program[g.value].ty, Node::Expr(g.value)));
    let functions = program.functions.items().iter();
    let functions = functions.map(|f| (Rule::FdeclOk, f.name, f.ty, Node::Stmt(f.body)));
    for (rule, name, ty, root) in globals.chain(functions) {
        let heading = format!("{} {} : {}", rule.name(), &names[name], program.show(ty));
        out.nested(heading, |out| node(source, program, root, out));
    }
    out.finish()
}

fn node(source: &Source, program: &Program, this: Node, out: &mut IndentedText) {
    let conclusion = match this {
        Node::Expr(expr) => format!(" : {}", program.show(program[expr].ty)),
        Node::Stmt(stmt) if program[stmt].returns => "  (returns)".to_owned(),
        Node::Stmt(_) => String::new(),
    };
    let text = source.excerpt(program.span(this), 48);
    out.nested(format_args!("{} {text}{conclusion}", program.rule(this).name()), |out| {
        program.for_each_child(this, &mut |child| node(source, program, child, out));
    });
}
