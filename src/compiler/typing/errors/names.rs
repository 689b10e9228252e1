//! Words the errors about names that are unknown, or are declared twice.

use crate::base::arena::List;
use crate::base::diagnostic::{Blank, Code, Diagnostic, listed, suggest};
use crate::base::names::Symbol;
use crate::base::source::Span;
use crate::compiler::builtin::Builtin;
use crate::compiler::syntax::ast::Name;
use crate::compiler::typing::Checker;
use crate::compiler::typing::stmt::Binder;
use crate::compiler::typing::tree::{ExprId, FieldValue, Slot};
use crate::compiler::typing::types::StructId;

pub fn duplicate_builtin(builtin: Builtin, span: Span) -> Diagnostic {
    let message =
        format!("`{}` is a built-in function, and cannot be declared again", builtin.name());
    Diagnostic::new(Code::Duplicate, span, message).help("choose another name")
}

const NAMES_ITS_TYPE: &str = "a null names its type, as in `string null`";

/// The Oat way for a name from the library of C, Java, Python or OCaml.
fn foreign_name(name: &str, is_v1: bool) -> Option<&'static str> {
    Some(match name {
        "print" | "println" | "printf" | "puts" | "putchar" | "cout" | "console" => {
            "print with `print_string`, `print_int` or `print_bool`"
        }
        "print_endline" | "print_newline" => r#"write `print_string`; a line ends with `"\n"`"#,
        "failwith" | "raise" | "exit" | "assert" => {
            "a program stops only when `program` returns, so return a value that says what went wrong"
        }
        "ignore" => "keep the result in a local that is not used: `var unused = ...;`",
        "ref" => "leave it out: every variable can be assigned with `=`",
        "len" | "size" | "sizeof" | "length" | "length_of_array" if is_v1 => {
            "Oat v1 has no `length`: pass the length along with the array"
        }
        "strlen" => "write `length_of_string(s)`",
        "malloc" | "calloc" if is_v1 => "make an array with `new int[n]`",
        "len" | "size" | "sizeof" | "length_of_array" => {
            "write `length(a)` for an array, `length_of_string(s)` for a string"
        }
        "str" | "to_string" | "toString" | "itoa" => "write `string_of_int(n)`",
        "strcat" | "concat" => "write `string_cat(a, b)`",
        "malloc" | "calloc" => "make an array with `new int[n]`, or a struct with `new S{...}`",
        "nullptr" | "nil" | "none" => NAMES_ITS_TYPE,
        "this" | "self" if !is_v1 => "a struct has no methods: pass it as a parameter",
        "not" => "write `!`",
        _ => return None,
    })
}

impl Checker<'_> {
    fn spelling(&self, name: Name) -> &str {
        &self.program.names[name.symbol]
    }

    pub(in crate::compiler::typing) fn duplicate(
        &self,
        what: &str,
        name: Name,
        first: Span,
    ) -> Diagnostic {
        let message = format!("there is already a {what} called `{}`", self.spelling(name));
        Diagnostic::new(Code::Duplicate, name.span, message)
            .label("declared again here")
            .also(first, "first declared here")
    }

    pub(in crate::compiler::typing) fn field_given_twice(
        &self,
        name: Name,
        first: Span,
    ) -> Diagnostic {
        let message = format!("the field `{}` is given twice", self.spelling(name));
        Diagnostic::new(Code::Duplicate, name.span, message)
            .label("given again here")
            .also(first, "first given here")
    }

    pub(in crate::compiler::typing) fn redeclared(
        &self,
        name: Name,
        hidden: Slot,
        binder: Binder,
    ) -> Diagnostic {
        let text = self.spelling(name);
        let (code, advice) = match binder {
            Binder::For => {
                (Code::ForHidesLocal, "give the loop's variable a name of its own".to_owned())
            }
            Binder::Initializer => {
                (Code::Redeclared, "give the index a name of its own".to_owned())
            }
            Binder::Var => (
                if self.is_v1() { Code::V1Redeclared } else { Code::Redeclared },
                format!(
                    "to change it, write `{text} = ...;` without `var`; otherwise choose another name"
                ),
            ),
        };
        let diagnostic =
            Diagnostic::new(code, name.span, format!("there is already a local called `{text}`"));
        let label = if diagnostic.is_error() { "declared again here" } else { "this one hides it" };
        diagnostic
            .label(label)
            .also(self.locals.declared[hidden].span, "first declared here")
            .help(advice)
    }

    /// While a function's name is being edited, each of its many uses asks this same question.
    fn nearest_global(&self, unknown: Symbol) -> Option<&str> {
        let names = &self.program.names;
        let search = || {
            let globals = names.iter().filter(|&(symbol, _)| self.globals.get(symbol).is_some());
            let near = suggest::nearest(&names[unknown], globals.map(|(_, text)| text))?;
            names.find(near.as_bytes())
        };
        if !self.is_worth_detail() {
            return None;
        }
        let found = *self.nearest_globals.borrow_mut().entry(unknown).or_insert_with(search);
        found.map(|symbol| &names[symbol])
    }

    pub(in crate::compiler::typing) fn unknown_name(&self, name: Name) -> Diagnostic {
        let text = self.spelling(name);
        let names = &self.program.names;
        let error =
            Diagnostic::new(Code::UnknownName, name.span, format!("`{text}` is not declared"));
        if let Some(slot) = self.locals.get(name.symbol) {
            return error
                .label("there is no function of this name")
                .also(self.locals.declared[slot].span, "this local cannot be called");
        }
        let error = error.label("no local, global or function here has this name");
        if let Some(ended) = self.locals.latest(name.symbol) {
            return error
                .also(ended.span, "this one is no longer in scope")
                .help("to use its value here, assign that to a variable that is declared before the block");
        }
        let locals = self.locals.visible().map(|local| &names[local]);
        let declared = locals.chain(self.nearest_global(name.symbol));
        let after = self.source.after(name.span);
        let keywords: &[&str] = match after {
            [b'(', ..] if self.is_v1() => &["return"],
            [b'(', ..] => &["return", "length"],
            [b'=', b'=', ..] => &["true", "false"],
            [b'=' | b'[' | b'.', ..] => &[],
            _ => &["true", "false"],
        };
        match foreign_name(text, self.is_v1()) {
            Some(NAMES_ITS_TYPE) => error.help(NAMES_ITS_TYPE).blank(Blank::Null),
            Some(help) => error.help(help),
            None => error.maybe_meant(self.nearest(text, declared.chain(keywords.iter().copied()))),
        }
    }

    pub(in crate::compiler::typing) fn assigns_undeclared(&self, name: Name) -> Diagnostic {
        self.unknown_name(name)
            .help(format!("to declare it, write `var {} = ...;`", self.spelling(name)))
    }

    pub(in crate::compiler::typing) fn later_global(
        &self,
        name: Name,
        declared: Span,
    ) -> Diagnostic {
        let message = format!("the global `{}` has no value yet", self.spelling(name));
        Diagnostic::new(Code::LaterGlobal, name.span, message)
            .also(declared, "it is declared here")
            .note("a global's value sees only the globals above it")
    }

    pub(in crate::compiler::typing) fn function_value_in_v1(&self, name: Name) -> Diagnostic {
        Diagnostic::new(Code::FunctionValueInV1, name.span, "in Oat v1 a function is not a value")
            .help(format!("call it: `{}(...)`", self.spelling(name)))
    }

    pub(in crate::compiler::typing) fn assigns_function(&self, target: ExprId) -> Diagnostic {
        let name = self.text(target);
        Diagnostic::new(
            Code::AssignToFunction,
            self.span(target),
            format!("cannot assign to the function `{name}`"),
        )
        .maybe_help((!self.is_v1()).then(|| {
            format!(
                "a variable can hold a function and be changed: `var {} = {name};`",
                self.free_name("f")
            )
        }))
    }

    pub(in crate::compiler::typing) fn unknown_struct(&self, name: Name) -> Diagnostic {
        let text = self.spelling(name);
        let declared = self.program.types.structs.items().iter();
        let message = format!("there is no struct called `{text}`");
        let error = Diagnostic::new(Code::UnknownStruct, name.span, message);
        let (keyword, remark) = match text {
            "String" | "Str" => ("string", ", in lower case"),
            "Int" | "Integer" | "Long" => ("int", ""),
            "Bool" | "Boolean" => ("bool", ""),
            "Void" | "Unit" => ("void", ""),
            _ => {
                let names = declared.map(|declared| &self.program.names[declared.name]);
                return error.maybe_meant(self.nearest(text, names));
            }
        };
        error.help(format!("write `{keyword}`{remark}")).edit(name.span, keyword).guessed(true)
    }

    pub(in crate::compiler::typing) fn unknown_field(
        &self,
        owner: StructId,
        field: Name,
    ) -> Diagnostic {
        let owner = &self.program.types.structs[owner];
        let names = &self.program.names;
        let fields = || owner.fields.iter().map(|field| &names[field.name]);
        let owner_name = &names[owner.name];
        let text = self.spelling(field);
        let summary = match owner.fields.len() {
            0 => "it has no fields".to_owned(),
            _ => format!("it has {}", some_names(fields())),
        };
        Diagnostic::new(
            Code::UnknownField,
            field.span,
            format!("`{owner_name}` has no field `{text}`"),
        )
        .also(owner.span, summary)
        .maybe_meant(self.nearest(text, fields()))
    }

    pub(in crate::compiler::typing) fn missing_fields(
        &self,
        owner: StructId,
        given: List<FieldValue>,
        span: Span,
    ) -> Diagnostic {
        let owner = &self.program.types.structs[owner];
        let names = &self.program.names;
        let mut given: Vec<usize> =
            self.program[given].iter().map(|field| field.index as usize).collect();
        given.sort_unstable();
        let missing = owner
            .fields
            .iter()
            .enumerate()
            .filter(|(index, _)| given.binary_search(index).is_err());
        let missing = some_names(missing.map(|(_, field)| &names[field.name]));
        Diagnostic::new(
            Code::MissingFields,
            span,
            format!("this `{}` lacks {missing}", &names[owner.name]),
        )
        .also(owner.span, "its fields are declared here")
        .note("a struct literal gives every field a value")
    }
}

/// The first few of `names`, in backquotes.
fn some_names<'a>(names: impl Iterator<Item = &'a str>) -> String {
    const SHOWN: usize = 6;
    let mut quoted: Vec<String> = names.take(SHOWN + 1).map(|name| format!("`{name}`")).collect();
    if let Some(extra) = quoted.get_mut(SHOWN) {
        "more".clone_into(extra);
    }
    listed(&quoted, "and")
}
