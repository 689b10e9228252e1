//! Keeps LLVMlite within what the courses' own parser and back ends accept, which is less than clang
//! does. `docs/architecture.md` lists those limits. The result means the same to clang.

use crate::compiler::ir::global::Constant;
use crate::compiler::ir::global::SymbolId;
use crate::compiler::ir::instr::{Arithmetic, Comparison, Instr, Op, Operand, Temp, Value};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::stream::{Element, Stream};
use crate::compiler::ir::types::{Shape, Type};

/// Rewrites the body of the function `symbol`, which lowering made with `names_wide_numbers`.
pub fn fit_function(stream: &mut Stream, symbol: SymbolId, module: &Module) {
    split_wide_numbers(stream);
    replace_logic_on_bits(stream);
    add_unused_parameters(stream, symbol, module);
    prefix_labels(stream, &module.symbols[symbol].name);
}

/// The result, the operator and the operands, if `element` does arithmetic.
fn arithmetic(element: &Element) -> Option<(Temp, Arithmetic, Value, Value)> {
    let Element::Instr(Instr { result, op: Op::Binary { op, left, right } }) = *element else {
        return None;
    };
    Some((result?, op, left, Value::new(left.ty, right)))
}

/// Most x86 instructions take only 32 bits of constant, and the course's own back end forgets that.
/// So a larger number, which stands in an `add` of its own, is put together from two halves.
fn split_wide_numbers(stream: &mut Stream) {
    let wide = |element: &Element| {
        let (result, _, _, right) = arithmetic(element)?;
        Some((result, right.constant().filter(|&value| i32::try_from(value).is_err())?))
    };
    replace_each(stream, wide, |out, (result, value)| {
        let low = i64::from(value as i32);
        let high = Value::int(value.wrapping_sub(low) >> 32);
        let shifted = out.binary(Arithmetic::Shl, high, Value::int(32));
        let op = Op::Binary { op: Arithmetic::Add, left: shifted, right: Operand::Int(low) };
        define_again(out, result, "add", op);
    });
}

/// The course defines arithmetic only on `i64`. So `!` becomes a comparison, and an `&` or `|` of two
/// bools that are both computed picks one of them with a branch.
fn replace_logic_on_bits(stream: &mut Stream) {
    let logic =
        |element: &Element| arithmetic(element).filter(|(_, _, left, _)| left.ty == Type::I1);
    replace_each(stream, logic, |out, (result, op, left, right)| {
        // Lowering writes `xor` of a bool only with true.
        if op == Arithmetic::Xor {
            let op = Op::Compare { test: Comparison::Eq, left, right: Operand::Int(0) };
            return define_again(out, result, "cmp", op);
        }
        let slot = out.scratch("bool", Type::I1);
        let [undecided, merge] = ["right", "merge"].map(|hint| out.new_label(hint));
        out.store(left, slot);
        match op {
            Arithmetic::And => out.branch(left, undecided, merge),
            _ => out.branch(left, merge, undecided),
        }
        out.label(undecided);
        out.store(right, slot);
        out.jump(merge);
        out.label(merge);
        define_again(out, result, "bool", Op::Load { address: slot, hints: Default::default() });
    });
}

/// In the place of each element in which `find` finds something, puts what `append` makes of that.
fn replace_each<T>(
    stream: &mut Stream,
    find: impl Fn(&Element) -> Option<T>,
    append: impl Fn(&mut Stream, T),
) {
    if stream.elements.iter().any(|element| find(element).is_some()) {
        stream.rewrite(|out, _, element| match find(&element) {
            Some(found) => append(out, found),
            None => out.push(element),
        });
    }
}

/// Appends another instruction for `result`, and names it to suit. It keeps its number.
fn define_again(out: &mut Stream, result: Temp, hint: &str, op: Op) {
    out.rename(result.0, |name| [hint, name.trim_start_matches(char::is_alphabetic)].concat());
    out.push(Element::Instr(Instr { result: Some(result), op }));
}

/// Older parsers cannot read `i64 ()*`, so a function value's type always has a parameter. This gives
/// one to each function and call that has such a type, and nothing to pass.
fn add_unused_parameters(stream: &mut Stream, symbol: SymbolId, module: &Module) {
    let has_parameter = |function: Value| {
        module.types.signature(function.ty).is_some_and(|(_, parameters)| !parameters.is_empty())
    };
    if stream.parameters.is_empty() && has_parameter(module.address(symbol)) {
        stream.parameter("unused", Type::I64);
    }
    for element in &mut stream.elements {
        if let Element::Instr(Instr { op: Op::Call { callee, arguments, .. }, .. }) = element
            && arguments.len() == 0
            && has_parameter(*callee)
        {
            *arguments = stream.lists.add_all([Value::int(0)]);
        }
    }
}

/// Students' back ends use labels in their assembly as they are, all in one name space.
fn prefix_labels(stream: &mut Stream, function: &str) {
    for position in 0..stream.elements.len() {
        if let Element::Label(label) = stream.elements[position] {
            stream.rename(label.0, |name| [function, ".", name].concat());
        }
    }
}

/// One parser has no `bitcast` in a global's value, so whatever holds an address gets the exact type of
/// that address. This must come before any function is built, since their casts depend on it.
pub fn fit_globals(module: &mut Module) {
    // No parser decodes an escape.
    module.has_raw_spacing = true;
    let Module { types, symbols, globals, .. } = module;
    for (symbol, global) in globals {
        let exact = |part: &Constant, usual: Type| match *part {
            Constant::Address(target) => symbols[target].ty,
            _ => usual,
        };
        let Constant::Aggregate(fields) = &global.value else {
            global.ty = exact(&global.value, global.ty);
            symbols[*symbol].ty = global.ty.pointer();
            continue;
        };
        // An array's items may now differ in type, so each becomes a field. The layout is the same.
        let mut parts: Vec<(&Constant, Type)> = Vec::new();
        for (field, &ty) in fields.iter().zip(types.fields(global.ty).unwrap_or_default()) {
            match (field, types.shape(ty)) {
                (Constant::Aggregate(items), Some(&Shape::Array { item, .. })) => {
                    parts.extend(items.iter().map(|one| (one, item)));
                }
                _ => parts.push((field, ty)),
            }
        }
        if parts.iter().any(|&(part, usual)| exact(part, usual) != usual) {
            let part_types: Vec<Type> =
                parts.iter().map(|&(part, usual)| exact(part, usual)).collect();
            global.value =
                Constant::Aggregate(parts.iter().map(|&(part, _)| part.clone()).collect());
            global.ty =
                types.intern(Shape::Named(format!("{}.type", symbols[*symbol].name).into()));
            types.define(global.ty, part_types);
            symbols[*symbol].ty = global.ty.pointer();
        }
    }
}
