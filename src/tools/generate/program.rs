//! Writes the declarations of a random program: its structs, globals and functions.

use super::types::{Ty, result_text};
use super::{Generator, GlobalArrays, Variable};

/// `one` is 1, but an optimiser cannot know it. All that a program computes is mixed into `sum`.
const PRELUDE: &str = "global one = 0;
global sum = 0;
global fuel = 0;
void mix(int x) { sum = sum * 31 + x + (sum >> 29); return; }
void mix_string(string s) {
  var bytes = array_of_string(s);
  for (var i = 0; i < length_of_string(s); i = i + 1;) { mix(bytes[i]); }
  return;
}
int tick(int x) { mix(x); return x + 1; }
int get(int[] a, int i) { return a[i]; }
void set(int[] a, int i, int x) { a[i] = x; return; }";

impl Generator {
    pub(super) fn program(&mut self) {
        for (index, fields) in self.universe.structs.clone().iter().enumerate() {
            let fields: Vec<_> = fields.iter().map(|(name, ty)| format!("{ty} {name}")).collect();
            self.line(format!("struct S{index} {{ {} }}", fields.join("; ")));
        }
        for line in PRELUDE.lines() {
            self.line(line);
        }
        if !self.request.is_portable {
            self.line("int noted(bool b) { if (b) { mix(3); } return 1; }");
        }
        self.declare_graphs();
        if self.request.is_portable {
            let needs_identity =
                |ty: &Ty| matches!(ty, Ty::Array(_) | Ty::Nullable(_) | Ty::Struct(_));
            for ty in self.universe.values_where(needs_identity) {
                self.line(format!(
                    "{ty} {}({ty} x) {{ return x; }}",
                    self.universe.identity_name(&ty)
                ));
            }
        }
        let signatures = self.universe.signatures.iter().enumerate();
        self.functions = signatures
            .map(|(index, ty)| Variable::fixed(format!("fn{index}"), ty.clone()))
            .collect();
        for ty in [Ty::Int, Ty::Int.array()].into_iter().chain(self.universe.values.clone()) {
            if let Some(value) = self.constant(&ty, 2).filter(|_| !self.random.one_in(5)) {
                let name = self.fresh("g");
                self.line(format!("global {name} = {value};"));
                self.globals.push(Variable::new(name, ty));
            }
        }
        self.globals.extend(["one", "sum"].map(|name| Variable::fixed(name.to_owned(), Ty::Int)));

        let share = self.request.size.div_ceil(self.functions.len() + 1);
        for function in self.functions.clone() {
            self.function(&function, share);
        }
        self.start(share);
        self.lines.append(&mut self.later_lines);
        if self.countdown.is_some() {
            self.plant_declaration();
        }
    }

    /// A global's value of just the type `ty`, if there can be one.
    fn constant(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        let is_portable = self.request.is_portable;
        let earlier = self.random.pick(self.globals.iter().filter(|global| global.ty == *ty));
        if let Some(earlier) = earlier.filter(|_| !is_portable && self.random.one_in(2)) {
            return Some(earlier.name.clone());
        }
        let part = |this: &mut Self, ty: &Ty| {
            // One course's front end gives each string or array in a global a type of its own,
            // which then differs from the type of the item or the field.
            if is_portable && matches!(ty, Ty::String | Ty::Array(_)) {
                return None;
            }
            let subtypes = this.universe.values_where(|sub| {
                sub == ty || depth > 0 && !is_portable && this.universe.is_subtype(sub, ty)
            });
            let subtype = this.random.among(&subtypes);
            this.constant(&subtype, depth.saturating_sub(1))
        };
        Some(match ty {
            Ty::Int => self.number().to_string(),
            Ty::Bool => self.random.one_in(2).to_string(),
            Ty::String => self.string_literal().to_string(),
            Ty::Nullable(inner) => format!("{inner} null"),
            Ty::Function(..) if is_portable => return None,
            Ty::Function(..) => self.function_of(ty),
            Ty::Array(element) => {
                let keyword = match self.request.global_arrays {
                    None if is_portable && !self.is_v2() => return None,
                    Some(GlobalArrays::WithoutNew) => "",
                    _ => "new ",
                };
                let items: Option<Vec<_>> =
                    (0..4 + self.random.below(3)).map(|_| part(self, element)).collect();
                format!("{keyword}{element}[]{{{}}}", items?.join(", "))
            }
            Ty::Struct(_) => {
                let fields = self.universe.fields(ty).to_vec().into_iter();
                let mut values: Vec<_> = fields
                    .map(|(name, ty)| Some(format!("{name} = {}", part(self, &ty)?)))
                    .collect::<Option<_>>()?;
                // The courses never test this order in a global, so full marks do not need it.
                if !is_portable {
                    self.random.shuffle(&mut values);
                }
                format!("new {ty}{{{}}}", values.join("; "))
            }
        })
    }

    fn function(&mut self, function: &Variable, statements: usize) {
        let (parameters, result) = function.ty.signature();
        self.locals =
            parameters.iter().map(|ty| Variable::new(self.fresh("p"), ty.clone())).collect();
        self.result = Some(result.cloned());
        self.budget = statements;
        let parameters: Vec<_> =
            self.locals.iter().map(|local| format!("{} {}", local.ty, local.name)).collect();
        self.line("");
        self.block(
            &format!("{} {}({})", result_text(result), function.name, parameters.join(", ")),
            |this| {
                let early = this.return_statement(result, 0);
                this.line(format!("if (fuel == 0) {{ {early} }}"));
                this.line("fuel = fuel - 1;");
                this.observe_locals(0);
                this.statements(statements);
                let last = this.return_statement(result, 2);
                this.line(last);
            },
        );
        self.locals.clear();
    }

    /// `program` calls every function, and prints `sum` as it goes, to show where a fault begins.
    fn start(&mut self, statements: usize) {
        const REPORT: &str = r#"print_int(sum); print_string("\n");"#;
        self.result = None;
        self.budget = statements;
        self.line("");
        self.block("int program(int argc, string[] argv)", |this| {
            this.line("one = argc; sum = argc;");
            for Variable { name, ty, .. } in this.functions.clone() {
                let (_, result) = ty.signature();
                this.line("fuel = 4;");
                let call = this.apply(&ty, Some(&name), 1);
                this.observe_call(&call, result, 2);
                this.walk_every_graph();
                this.line(REPORT);
            }
            this.line("fuel = 4;");
            this.statements(statements);
            for Variable { name, ty, .. } in this.variables() {
                this.observe(&name, &ty, 2);
            }
            this.walk_every_graph();
            this.line(REPORT);
            this.last_statement();
            this.line("return sum [&] 127;");
        });
    }
}
