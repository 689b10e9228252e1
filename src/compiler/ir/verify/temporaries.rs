//! Checks that each temporary is defined once, and on every path to each of its uses.

use super::{Point, Validity, Verifier};
use crate::base::diagnostic::suggest::did_you_mean;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::compiler::ir::function::Function;
use crate::compiler::ir::instr::{Instr, Op, Operand, Temp};
use crate::compiler::ir::module::Name;
use crate::compiler::ir::stream::Element;
use crate::compiler::ir::types::Type;

/// How many blocks of a long path are shown from each end.
const SHOWN_BLOCKS: usize = 4;

#[derive(Clone, Copy)]
pub enum Definition {
    Missing,
    At(Point, Type),
    /// It has an error. It now fits anywhere, so that one mistake gives one error.
    Faulty,
}

impl Verifier<'_> {
    pub(super) fn define_parameters(&mut self) -> Validity {
        let Function { header, stream, .. } = self.function;
        for parameter in &stream.parameters {
            if let Operand::Temp(temp) = parameter.operand {
                self.run(|this| this.define_temp(temp, Some(parameter.ty)));
            }
        }
        let ty = self.module.symbols[header.symbol].ty;
        let given = stream.parameters.iter().map(|parameter| &parameter.ty);
        if self.module.types.signature(ty).is_some_and(|(_, wanted)| given.eq(wanted)) {
            return Ok(());
        }
        Err(self
            .error(Code::IrMismatch, format!("the parameters do not fit `{}`", self.show(ty)))
            .into())
    }

    pub(super) fn define(&mut self, element: Element) -> Validity {
        let (Element::Instr(instr) | Element::Entry(instr)) = element else { return Ok(()) };
        let Some(temp) = instr.result else { return Ok(()) };
        let ty = instr.op.result_type(&self.function.stream.lists, &self.module.types);
        self.define_temp(temp, ty.filter(|&ty| ty != Type::VOID))?;
        if ty != Some(Type::VOID) {
            return Ok(());
        }
        let message = format!("`{}` names an instruction that has no result", self.show(temp));
        let error = self.error(Code::IrMismatch, message);
        Err(error.help(format!("remove `{} =`", self.show(temp))).into())
    }

    fn define_temp(&mut self, temp: Temp, ty: Option<Type>) -> Validity {
        let definition = &mut self.definitions[temp.index()];
        if let Definition::Missing = std::mem::replace(definition, Definition::Faulty) {
            *definition = ty.map_or(Definition::Faulty, |ty| Definition::At(self.here, ty));
            return Ok(());
        }
        let (name, operand) = (self.show(temp), Operand::Temp(temp));
        let message = format!("`{name}` is defined twice");
        let error = match self.here.position {
            Some(_) => self.error(Code::IrDefinedTwice, message),
            None => self.error_at(Name::Operand(operand), Code::IrDefinedTwice, message),
        };
        let error = self.with_definition(error, operand, "it is first defined here".to_owned());
        Err(error
            .help("give each result a new name; a value that changes belongs in an `alloca`")
            .into())
    }

    /// The type of `temp`, which is used at the point `used`. It has none if it has had an error.
    pub(super) fn type_of(&mut self, temp: Temp, used: Point) -> Validity<Option<Type>> {
        let error = match self.definitions[temp.index()] {
            Definition::Faulty => return Ok(None),
            Definition::At(defined, ty) if self.comes_first(defined, used) => return Ok(Some(ty)),
            Definition::At(defined, _) => self.not_dominated(temp, defined, used),
            Definition::Missing => self.never_defined(temp),
        };
        self.definitions[temp.index()] = Definition::Faulty;
        Err(error.into())
    }

    fn comes_first(&self, defined: Point, used: Point) -> bool {
        if defined.block == used.block {
            defined.step < used.step || !self.dominance.is_reachable(used.block)
        } else {
            self.dominance.dominates(defined.block, used.block)
        }
    }

    fn never_defined(&self, temp: Temp) -> Diagnostic {
        let name = self.show(temp);
        let message = format!("`{name}` is never defined in this function");
        let error = self.error_at(Name::Operand(Operand::Temp(temp)), Code::IrUndefined, message);
        if !self.is_worth_helping() {
            return error;
        }
        if self.module.symbols.items().iter().any(|symbol| *symbol.name == name[1..]) {
            return error.help(format!("a global is written `@{}`", &name[1..]));
        }
        let indices = 0..self.definitions.len();
        let defined = indices.filter(|&at| matches!(self.definitions[at], Definition::At(..)));
        let others: Vec<String> = defined.map(|at| self.show(Temp(at as u32))).collect();
        // A name with a number was made by a compiler, so it is no slip of the fingers.
        let is_typed = name.len() > 2 && !name.ends_with(|last: char| last.is_ascii_digit());
        let near = did_you_mean(&name, others.iter().map(String::as_str)).filter(|_| is_typed);
        let usual =
            "a compiler does this if it uses an operand, and drops the stream that computes it";
        error.help(near.unwrap_or(usual.to_owned()))
    }

    fn not_dominated(&self, temp: Temp, defined: Point, used: Point) -> Diagnostic {
        let (name, operand) = (self.show(temp), Operand::Temp(temp));
        let instruction = defined.position.map(|at| self.function.stream.elements[at]);
        let (message, help) = if defined.block == used.block {
            let help = match defined.step == used.step {
                true => "an instruction cannot use its own result; give that a new name",
                false => {
                    "move the definition up; a compiler does this if it joins two streams in the wrong order"
                }
            };
            (format!("`{name}` is used before it is defined"), help)
        } else {
            let help = match instruction {
                Some(Element::Instr(Instr { op: Op::Alloca { .. }, .. })) => {
                    "hoist the `alloca` to the entry block"
                }
                _ => {
                    "to bring a value out of a branch, store it in an `alloca` of the entry block, and load it here"
                }
            };
            (
                format!("{} does not define `{name}`", self.path_around(defined.block, used.block)),
                help,
            )
        };
        let error = self.error_at(Name::Operand(operand), Code::IrNotDominated, message);
        let label = match defined.block == used.block {
            true => "it is defined here".to_owned(),
            false => format!(
                "it is defined only in `{}`",
                self.show(&self.function.cfg.blocks[defined.block])
            ),
        };
        self.with_definition(error.label("it is used here"), operand, label).help(help)
    }

    /// "the path entry → join"
    fn path_around(&self, avoided: usize, end: usize) -> String {
        let cfg = &self.function.cfg;
        let path = self.is_worth_helping().then(|| cfg.path_around(avoided, end)).flatten();
        let Some(path) = path else { return "a path to here".to_owned() };
        let mut names: Vec<String> =
            path.iter().map(|&block| self.show(&cfg.blocks[block])).collect();
        if names.len() > 2 * SHOWN_BLOCKS + 1 {
            names.splice(SHOWN_BLOCKS..names.len() - SHOWN_BLOCKS, ["…".to_owned()]);
        }
        format!("the path {}", names.join(" → "))
    }
}
