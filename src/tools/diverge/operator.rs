//! Looks inside the call that is at fault for an operator that was compiled wrongly. An expression
//! and an instruction are taken for twins if, time after time, they get the same operands.

use std::cmp::Reverse;
use std::hash::Hash;
use std::ops::{ControlFlow, RangeInclusive};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::base::source::Span;
use crate::compiler::analysis::Checked;
use crate::compiler::ir::instr::{Instr, Op};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::stream::Element;
use crate::compiler::typing::tree::{Expr, ExprKind, Node, Program};
use crate::compiler::typing::types::Type;
use crate::tools::interpret::{self, Happening, Settings};
use crate::tools::interpret_ir::watch::Operation;
use crate::tools::interpret_ir::word::Place;

const MAX_OPERATIONS: usize = 1 << 20;
/// Each expression is tried with each instruction.
const MAX_PLACES: usize = 1000;
#[rustfmt::skip]
const USUAL_INSTRUCTIONS: [(&str, &str); 18] = [
    ("+", "add"), ("-", "sub"), ("*", "mul"), ("<<", "shl"), (">>", "lshr"), (">>>", "ashr"),
    ("==", "eq"), ("!=", "ne"), ("<", "slt"), ("<=", "sle"), (">", "sgt"), (">=", "sge"),
    ("&", "and"), ("|", "or"), ("[&]", "and"), ("[|]", "or"), ("~", "xor"), ("!", "eq"),
];

/// One operation of the Oat program.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub expr: Expr,
    pub operands: [i64; 2],
    pub result: i64,
    order: usize,
}

pub struct WrongOperator {
    pub wanted: Wanted,
    pub actual: Operation,
    pub place: Place,
}

/// The call at fault ran in these `times` of the program, and its twin computed the `actual` values.
pub fn find(
    checked: Checked,
    settings: &Settings,
    times: RangeInclusive<u64>,
    actual: &[(Place, Operation)],
    module: &Module,
) -> Option<WrongOperator> {
    let wanted = operations_of_call(checked, settings, times);
    let expressions: Vec<(Span, _)> = by_place(wanted.into_iter().map(|one| (one.expr.span, one)));
    let instructions = by_place(actual.iter().copied());

    let mut candidates = Vec::new();
    for (span, wanted) in &expressions {
        for (place, actual) in &instructions {
            let are_alike =
                |(a, b): &(&Wanted, &Operation)| has_same_operands(checked.program, a, b);
            let alike = || wanted.iter().zip(actual).take_while(are_alike);
            let wrong = alike().find(|(wanted, actual)| wanted.result != actual.result);
            // A twin that is right blames nobody, and it keeps its instruction from another operator.
            if alike().any(is_telling) || wrong.is_none() && alike().next().is_some() {
                // Of two expressions that fit as well, the IR has surely reached the earlier.
                let rank = (Reverse(alike().count()), wanted[0].order, wrong.is_some());
                candidates.push((rank, wrong, *span, *place));
            }
        }
    }
    candidates.sort_by_key(|&(rank, ..)| rank);
    let (mut spans, mut places) = (FxHashSet::default(), FxHashSet::default());
    candidates.retain(|&(_, _, span, place)| {
        !spans.contains(&span) && places.insert(place) && spans.insert(span)
    });
    let wrongs = candidates.into_iter().filter_map(|(_, wrong, _, place)| {
        wrong.map(|(&wanted, &actual)| WrongOperator { wanted, actual, place })
    });
    let first = wrongs.min_by_key(|wrong| wrong.wanted.order)?;
    (!is_accounted_for(checked.program, module, &first)?).then_some(first)
}

/// Whether the function has just as many instructions of this kind as it has other operators that need
/// one. The instruction is then the twin of one of those, and has these operands by chance.
fn is_accounted_for(program: &Program, module: &Module, wrong: &WrongOperator) -> Option<bool> {
    let name = wrong.actual.name;
    let needs_it = |expr: &Expr| {
        let spelling = match expr.kind {
            ExprKind::Binary { op, .. } => op.spelling(),
            ExprKind::Unary { op, .. } => op.spelling(),
            _ => return false,
        };
        USUAL_INSTRUCTIONS.contains(&(spelling, name))
    };
    let start = wrong.wanted.expr.span.start as usize;
    let function =
        program.functions.items().iter().find(|one| one.span.range().contains(&start))?;
    let mut needed = 0;
    program.for_each_node(Node::Stmt(function.body), &mut |node| {
        needed += usize::from(matches!(node, Node::Expr(expr) if needs_it(&program[expr])));
    });
    let is_of_its_kind = |element: &&Element| match element {
        Element::Instr(Instr { op: Op::Binary { op, .. }, .. }) => op.mnemonic() == name,
        Element::Instr(Instr { op: Op::Compare { test, .. }, .. }) => test.mnemonic() == name,
        _ => false,
    };
    let present =
        module.function_at(wrong.place)?.stream.elements.iter().filter(is_of_its_kind).count();
    Some(present == needed && !needs_it(&wrong.wanted.expr))
}

/// Nearly any instruction has two operands such as 0 and 1 at some time, so those make it no twin of
/// `-` or `~`.
fn is_telling((wanted, _): (&Wanted, &Operation)) -> bool {
    let is_unary = matches!(wanted.expr.kind, ExprKind::Unary { .. });
    !is_unary || wanted.expr.ty != Type::INT || !(-1..=1).contains(&wanted.operands[0])
}

/// Runs the program again, and keeps what one call computes itself.
fn operations_of_call(
    checked: Checked,
    settings: &Settings,
    times: RangeInclusive<u64>,
) -> Vec<Wanted> {
    let (mut time, mut depth, mut all) = (0, 0, Vec::new());
    _ = interpret::watch(checked, settings, |_, happening| {
        time += 1;
        match happening {
            _ if time <= *times.start() => {}
            _ if time >= *times.end() || all.len() == MAX_OPERATIONS => {
                return ControlFlow::Break(());
            }
            Happening::Call { .. } => depth += 1,
            Happening::Return(_) => depth -= 1,
            Happening::Operation { expr, operands, result } if depth == 0 => {
                all.push(Wanted { expr, operands, result, order: all.len() });
            }
            _ => {}
        }
        ControlFlow::Continue(())
    });
    all
}

/// Gathers the items of each place, in the order in which the places first appear.
fn by_place<P: Hash + Eq, T>(items: impl Iterator<Item = (P, T)>) -> Vec<(P, Vec<T>)> {
    let mut groups: IndexMap<P, Vec<T>, FxBuildHasher> = IndexMap::default();
    items.for_each(|(place, item)| groups.entry(place).or_default().push(item));
    groups.into_iter().take(MAX_PLACES).collect()
}

fn has_same_operands(program: &Program, wanted: &Wanted, actual: &Operation) -> bool {
    let ([left, right], [first, second]) = (wanted.operands, actual.operands);
    let (operand, are_same) = match wanted.expr.kind {
        ExprKind::Binary { left: operand, .. } => {
            (operand, [[left, right], [right, left]].contains(&actual.operands))
        }
        // LLVM has no unary instructions, so the other operand is a constant such as 0.
        ExprKind::Unary { operand, .. } => {
            let has = |own: i64, other: i64| own == left && (-1..=1).contains(&other);
            (operand, has(first, second) || has(second, first))
        }
        _ => return false,
    };
    are_same
        && match program[operand].ty {
            Type::BOOL => actual.is_on_bits,
            Type::INT => {
                !actual.is_on_bits && actual.is_comparison == (wanted.expr.ty == Type::BOOL)
            }
            _ => false,
        }
}
