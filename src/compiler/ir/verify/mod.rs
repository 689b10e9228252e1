//! Checks a function's graph, so that a bug in lowering is caught before clang sees it:
//!
//! - every block ends in a terminator;
//! - every label that is jumped to is placed exactly once;
//! - every temporary is defined once, and that happens on every path to each of its uses;
//! - every operand has the type that its instruction needs.

use super::cfg::Cfg;
use super::dominance::Dominance;
use super::instr::*;
use super::module::Module;
use super::print::Printer;
use super::stream::{Element, Header, Stream};
use super::types::{Shape, Type};

type Validity<T = ()> = Result<T, String>;

/// Gives the first fault, in words.
pub fn verify(module: &Module, header: &Header, stream: &Stream, cfg: &Cfg) -> Validity {
    let symbol = &module.symbols[header.symbol];
    let in_function = |fault: String| format!("in @{}: {fault}", symbol.name);
    check_labels(stream, cfg).map_err(in_function)?;

    let (result, parameters) =
        module.types.signature(symbol.ty).ok_or("defines what is no function")?;
    let mut verifier = Verifier {
        module,
        stream,
        result,
        dominance: Dominance::new(cfg),
        definitions: vec![None; stream.local_count()],
        here: Point { block: 0, step: 0 },
    };
    verifier.define_parameters(parameters).map_err(in_function)?;
    // Uses may come before definitions in the text, so all definitions are found first.
    for pass in [Verifier::define, Verifier::check] {
        for block in 0..cfg.blocks.len() {
            for (step, position) in cfg.positions(block, stream).enumerate() {
                verifier.here = Point { block, step: step + 1 };
                pass(&mut verifier, stream.elements[position]).map_err(|fault| {
                    let text = Printer::show(module, stream, |printer| printer.element(position));
                    in_function(format!("{fault}, at `{text}`"))
                })?;
            }
        }
    }
    Ok(())
}

fn check_labels(stream: &Stream, cfg: &Cfg) -> Validity {
    let mut is_placed = vec![false; stream.local_count()];
    for element in &stream.elements {
        if let Element::Label(Label(label)) = *element {
            require(
                !std::mem::replace(&mut is_placed[label as usize], true),
                "a label is placed twice",
            )?;
        }
    }
    for block in &cfg.blocks {
        let mut targets = block.terminator.ok_or("a block has no terminator")?.targets();
        require(
            targets.all(|label| cfg.block_of(label).is_some()),
            "a jump has no label to go to",
        )?;
    }
    Ok(())
}

fn require(holds: bool, fault: &str) -> Validity {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

#[derive(Clone, Copy)]
struct Point {
    block: usize,
    step: usize,
}

struct Verifier<'a> {
    module: &'a Module,
    stream: &'a Stream,
    result: Type,
    dominance: Dominance,
    definitions: Vec<Option<(Point, Type)>>,
    here: Point,
}

impl Verifier<'_> {
    fn define_parameters(&mut self, types: &[Type]) -> Validity {
        let parameters = &self.stream.parameters;
        require(parameters.iter().map(|value| &value.ty).eq(types), "the parameters do not match")?;
        for parameter in parameters {
            if let Operand::Temp(Temp(index)) = parameter.operand {
                self.definitions[index as usize] = Some((self.here, parameter.ty));
            }
        }
        Ok(())
    }

    fn define(&mut self, element: Element) -> Validity {
        let (Element::Instr(instr) | Element::Entry(instr)) = element else { return Ok(()) };
        let ty = self.result_type(instr.op).ok_or("the address has the wrong type")?;
        require(instr.result.is_some() == (ty != Type::VOID), "only a value has a name")?;
        let Some(Temp(index)) = instr.result else { return Ok(()) };
        let earlier = self.definitions[index as usize].replace((self.here, ty));
        require(earlier.is_none(), "a temporary is defined twice")
    }

    fn result_type(&self, op: Op) -> Option<Type> {
        let types = &self.module.types;
        Some(match op {
            Op::Binary { left, .. } => left.ty,
            Op::Compare { .. } => Type::I1,
            Op::Alloca { ty, .. } => ty.pointer(),
            Op::Load { address, .. } => address.ty.pointee()?,
            Op::Store { .. } | Op::Describe { .. } => Type::VOID,
            Op::Call { result: ty, .. } | Op::Convert { to: ty, .. } => ty,
            Op::Address { base, path, .. } => {
                let object = base.ty.pointee()?;
                let field = |index: u32| types.fields(object)?.get(index as usize).copied();
                match path {
                    Path::Offset(_) => base.ty,
                    Path::Field(index) => field(index)?.pointer(),
                    Path::Item(_) => match types.shape(field(1)?)? {
                        Shape::Array { item, .. } => item.pointer(),
                        _ => return None,
                    },
                }
            }
        })
    }

    fn check(&mut self, element: Element) -> Validity {
        match element {
            Element::Instr(instr) | Element::Entry(instr) => self.check_op(instr.op),
            Element::Terminator(Terminator::Branch { condition, .. }) => {
                self.has(condition, Type::I1)
            }
            Element::Terminator(Terminator::Return(None)) => {
                require(self.result == Type::VOID, "no result")
            }
            Element::Terminator(Terminator::Return(Some(value))) => self.is(value, self.result),
            _ => Ok(()),
        }
    }

    fn check_op(&self, op: Op) -> Validity {
        match op {
            Op::Binary { left, right, .. } => {
                require(left.ty.is_integer(), "arithmetic needs integers")?;
                self.check_value(left).and(self.has(right, left.ty))
            }
            Op::Compare { left, right, .. } => self.check_value(left).and(self.has(right, left.ty)),
            Op::Alloca { .. } => {
                require(self.here.block == 0, "an alloca is outside the entry block")
            }
            Op::Load { address: value, .. } | Op::Describe { slot: value, .. } => {
                self.check_value(value)
            }
            Op::Store { value, address, .. } => {
                self.check_value(value).and(self.has(address, value.ty.pointer()))
            }
            Op::Call { result, callee, arguments, .. } => {
                self.check_value(callee)?;
                let (declared, parameters) =
                    self.module.types.signature(callee.ty).ok_or("no function")?;
                require(
                    declared == result && parameters.len() == arguments.len(),
                    "the call does not match",
                )?;
                let mut pairs = self.stream.arguments[arguments].iter().zip(parameters);
                pairs.try_for_each(|(&argument, &parameter)| self.is(argument, parameter))
            }
            Op::Convert { how, value, to } => {
                let fits =
                    if how == Conversion::Bitcast { Type::is_pointer } else { Type::is_integer };
                require(fits(value.ty) && fits(to), "no such conversion")
                    .and(self.check_value(value))
            }
            Op::Address { base, path: Path::Field(_), .. } => self.check_value(base),
            Op::Address { base, path: Path::Item(index) | Path::Offset(index), .. } => {
                self.check_value(base).and(self.has(index, Type::I64))
            }
        }
    }

    fn check_value(&self, value: Value) -> Validity {
        self.has(value.operand, value.ty)
    }

    fn is(&self, value: Value, wanted: Type) -> Validity {
        self.same(value.ty, wanted).and(self.check_value(value))
    }

    fn has(&self, operand: Operand, wanted: Type) -> Validity {
        let found = match operand {
            Operand::Int(_) => {
                return require(wanted.is_integer(), "a number is used as a pointer");
            }
            Operand::Null => return require(wanted.is_pointer(), "null is used as a number"),
            Operand::Symbol(symbol) => self.module.symbols[symbol].ty,
            Operand::Hoisted(global) => self.stream.globals[global].ty.pointer(),
            Operand::FirstByte(_) => Type::I8.pointer(),
            Operand::Temp(Temp(index)) => {
                let (at, ty) =
                    self.definitions[index as usize].ok_or("a temporary is never defined")?;
                let comes_first = match at.block == self.here.block {
                    true => at.step < self.here.step,
                    false => self.dominance.dominates(at.block, self.here.block),
                };
                require(comes_first, "a temporary is not defined on every path to its use")?;
                ty
            }
        };
        self.same(found, wanted)
    }

    fn same(&self, found: Type, wanted: Type) -> Validity {
        let show = |ty| self.module.types.show(ty);
        if found == wanted {
            Ok(())
        } else {
            Err(format!("{} is used as {}", show(found), show(wanted)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compiler::ir::global::Linkage;

    /// The verdict on `i64 @f(i1 %c.arg)` with the body that `build` appends.
    fn verdict(build: impl FnOnce(&mut Stream, Value)) -> Validity {
        let mut module = Module::default();
        let ty = module.types.function(Type::I64, [Type::I1]);
        let symbol = module.declare("f", ty);
        let header = Header {
            symbol,
            linkage: Linkage::External,
            attributes: "",
            copy_attributes: "",
            subprogram: None,
        };
        let mut stream = Stream::default();
        let mut cfg = Cfg::default();
        let condition = stream.parameter("c", Type::I1);
        build(&mut stream, condition);
        cfg.rebuild(&stream);
        verify(&module, &header, &stream, &cfg)
    }

    /// A diamond that returns a sum made before it, or else on one of its sides.
    fn diamond(stream: &mut Stream, condition: Value, uses_one_side: bool) {
        let side = stream.new_label("side");
        let merge = stream.new_label("merge");
        let before = stream.binary(Arithmetic::Add, Value::int(1), Value::int(2));
        stream.branch(condition, side, merge);
        stream.label(side);
        let on_side = stream.binary(Arithmetic::Add, before, before);
        stream.jump(merge);
        stream.label(merge);
        stream.terminate(Terminator::Return(Some(if uses_one_side { on_side } else { before })));
    }

    #[test]
    fn a_definition_must_dominate_its_uses() {
        assert_eq!(verdict(|stream, c| diamond(stream, c, false)), Ok(()));
        let fault = verdict(|stream, c| diamond(stream, c, true)).unwrap_err();
        assert!(
            fault.contains("not defined on every path to its use, at `ret i64 %add.4`"),
            "{fault}"
        );
    }

    #[test]
    fn blocks_need_terminators_and_labels() {
        assert_eq!(verdict(|_, _| {}).unwrap_err(), "in @f: a block has no terminator");
        let nowhere = |stream: &mut Stream, _| {
            let label = stream.new_label("nowhere");
            stream.jump(label);
        };
        assert_eq!(verdict(nowhere).unwrap_err(), "in @f: a jump has no label to go to");
        let twice = |stream: &mut Stream, _| {
            let label = stream.new_label("again");
            for _ in 0..2 {
                stream.jump(label);
                stream.label(label);
            }
        };
        assert_eq!(verdict(twice).unwrap_err(), "in @f: a label is placed twice");
    }

    #[test]
    fn operands_need_their_types() {
        let returns_bool = |stream: &mut Stream, c| stream.terminate(Terminator::Return(Some(c)));
        assert!(verdict(returns_bool).unwrap_err().contains("i1 is used as i64"));
        let stores_bool = |stream: &mut Stream, c| {
            let slot = stream.variable("x", 0, Type::I64);
            stream.store(c, slot, Hints::default());
            stream.terminate(Terminator::Return(Some(Value::int(0))));
        };
        assert!(verdict(stores_bool).unwrap_err().contains("i64* is used as i1*"));
    }
}
