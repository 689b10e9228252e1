//! Tests the verifier on functions that lowering would never make.

use super::verify;
use crate::base::source::Span;
use crate::compiler::ir::function::{Function, Header};
use crate::compiler::ir::global::Linkage;
use crate::compiler::ir::instr::{Arithmetic, Op, Terminator, Value};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::stream::Stream;
use crate::compiler::ir::types::{Shape, Type, Types};

/// The faults of `i64 @f(i1 %c.arg)` with the body that `build` appends. Each element's span starts at
/// its position.
fn faults(build: impl FnOnce(&mut Stream, Value, &mut Types)) -> Vec<String> {
    let mut module = Module::default();
    let ty = module.types.function(Type::I64, [Type::I1]);
    let header = Header::new(module.declare("f", ty), Linkage::External, "");
    let mut function = Function { header, ..Function::default() };
    let stream = &mut function.stream;
    let condition = stream.parameter("c", Type::I1);
    build(stream, condition, &mut module.types);
    stream.spans = (0..stream.elements.len() as u32).map(Span::at).collect();
    function.cfg.cut(stream);
    let diagnostics = verify(&module, &function).into_iter();
    diagnostics.map(|one| format!("{} {}: {}", one.span().start, one.code(), one.message)).collect()
}

fn ret(stream: &mut Stream, value: Value) {
    stream.terminate(Terminator::Return(Some(value)));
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
    ret(stream, if uses_one_side { on_side } else { before });
}

#[test]
fn a_definition_must_dominate_its_uses() {
    assert_eq!(faults(|stream, c, _| diamond(stream, c, false)), [""; 0]);
    assert_eq!(
        faults(|stream, c, _| diamond(stream, c, true)),
        ["6 E0304: the path entry → merge.2 does not define `%add.4`"]
    );
}

#[test]
fn blocks_need_terminators_and_labels() {
    assert_eq!(faults(|_, _, _| {}), ["0 E0305: the block `entry` has no terminator"]);
    let nowhere = faults(|stream, _, _| {
        let label = stream.new_label("nowhere");
        stream.jump(label);
    });
    assert_eq!(nowhere, ["0 E0302: there is no label `nowhere.1`"]);
    let twice = faults(|stream, _, _| {
        let label = stream.new_label("again");
        for _ in 0..2 {
            stream.jump(label);
            stream.label(label);
        }
        stream.jump(label);
    });
    assert_eq!(twice, ["3 E0303: the label `again.1` is placed twice"]);
}

#[test]
fn each_faulty_instruction_is_reported_even_where_nothing_leads() {
    let found = faults(|stream, c, _| {
        let slot = stream.variable("x", 0, Type::I64);
        stream.store(c, slot);
        let sum = stream.binary(Arithmetic::Add, Value::int(1), Value::int(2));
        stream.push(stream.elements[2]);
        ret(stream, sum);
        let dead = stream.new_label("dead");
        stream.label(dead);
        stream.binary(Arithmetic::Add, sum, sum);
        ret(stream, c);
    });
    let wanted = [
        "3 E0303: `%add.1` is defined twice",
        "1 E0301: expected `i1*`, found `i64*`",
        "7 E0301: expected `i64`, found `i1`",
    ];
    assert_eq!(found, wanted);
}

#[test]
fn an_address_takes_any_indices_that_lead_somewhere() {
    let by_path = |path: &dyn Fn(Value) -> Vec<Value>| {
        faults(|stream, _, types| {
            let row = types.array(3, Type::I64);
            let pair = types.intern(Shape::Struct([Type::I1, row].into()));
            let slot = stream.scratch("grid", types.array(2, pair));
            let computed = stream.binary(Arithmetic::Add, Value::int(0), Value::int(1));
            let indices = stream.lists.add_all(path(computed));
            let op = Op::Address { base: slot, indices, is_in_bounds: false };
            let address = stream.compute("ptr", Type::I64.pointer(), op);
            let item = stream.load("item", address);
            ret(stream, item);
        })
    };
    let (zero, one) = (Value::int(0), Value::index(1));
    assert_eq!(by_path(&|i| vec![i, i, one, i]), [""; 0]);
    assert_eq!(
        by_path(&|i| vec![zero, zero, i, zero]),
        ["2 E0306: `%add.2` cannot pick a field of a `{ i1, [3 x i64] }`"]
    );
    assert_eq!(
        by_path(&|_| vec![zero, zero, Value::index(2)]),
        ["2 E0306: `{ i1, [3 x i64] }` has no field 2"]
    );
    assert_eq!(
        by_path(&|_| vec![zero, zero, one, zero, zero]),
        ["2 E0306: the index `0` cannot go into an `i64`"]
    );
    assert_eq!(
        by_path(&|_| vec![zero, zero, one]),
        ["3 E0301: expected `i64*`, found `[3 x i64]*`"]
    );
}
