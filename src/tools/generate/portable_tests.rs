//! Checks what `--portable` promises, by analysing the typed tree of each generated program. The
//! analysis shares nothing with the generator.

use proptest::prelude::*;

use super::*;
use crate::compiler::builtin::Builtin;
use crate::compiler::lower::beyond_the_parser;
use crate::compiler::syntax::operator::BinaryOp;
use crate::compiler::typing::tree::{ExprId, ExprKind, Local, Node, Program, StmtKind};
use crate::compiler::typing::types::{Type, TypeKind};
use crate::tools::referee;

/// What evaluating something may do to globals, the heap and the output.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Touch {
    Nothing,
    Reads,
    Writes,
}

struct Survey<'a> {
    source: &'a Source,
    program: &'a Program,
    /// What a call of each function may do.
    calls: Vec<Touch>,
}

impl<'a> Survey<'a> {
    fn new(source: &'a Source, program: &'a Program) -> Self {
        let mut survey =
            Self { source, program, calls: vec![Touch::Nothing; program.functions.len()] };
        loop {
            let bodies = program.functions.items().iter().map(|function| Node::Stmt(function.body));
            let calls: Vec<Touch> = bodies.map(|body| survey.touch(body)).collect();
            if calls == survey.calls {
                return survey;
            }
            survey.calls = calls;
        }
    }

    fn kind(&self, expr: ExprId) -> ExprKind {
        self.program[expr].kind
    }

    fn call(&self, callee: ExprId, arguments: &[ExprId]) -> Touch {
        match self.kind(callee) {
            ExprKind::Function(function) => self.calls[function.index()],
            ExprKind::Builtin(Builtin::PrintInt | Builtin::PrintBool | Builtin::PrintString) => {
                Touch::Writes
            }
            ExprKind::Builtin(Builtin::StringOfArray)
                if !matches!(self.kind(arguments[0]), ExprKind::ArrayLiteral(_)) =>
            {
                Touch::Reads
            }
            ExprKind::Builtin(_) => Touch::Nothing,
            _ => Touch::Writes,
        }
    }

    fn touch(&self, node: Node) -> Touch {
        let mut most = match node {
            Node::Expr(expr) => match self.kind(expr) {
                ExprKind::Global(_) | ExprKind::Index { .. } | ExprKind::Field { .. } => {
                    Touch::Reads
                }
                ExprKind::Call { callee, arguments } => self.call(callee, &self.program[arguments]),
                _ => Touch::Nothing,
            },
            Node::Stmt(stmt) => match self.program[stmt].kind {
                StmtKind::Assign { target, .. }
                    if !matches!(self.kind(target), ExprKind::Local(_)) =>
                {
                    Touch::Writes
                }
                _ => Touch::Nothing,
            },
        };
        self.program.for_each_child(node, &mut |child| most = most.max(self.touch(child)));
        most
    }

    fn operands(&self, expr: ExprId) -> Vec<ExprId> {
        let mut operands = Vec::new();
        self.program.for_each_operand(expr, &mut |operand| operands.push(operand));
        operands
    }

    fn order_matters(&self, operands: &[ExprId]) -> bool {
        let mut touches: Vec<Touch> =
            operands.iter().map(|&one| self.touch(Node::Expr(one))).collect();
        touches.sort();
        matches!(touches[..], [.., Touch::Reads | Touch::Writes, Touch::Writes])
    }

    /// Whether `operand` follows its operator with no parenthesis between them.
    fn is_bare(&self, operand: ExprId) -> bool {
        self.source.text()[self.program[operand].span.start as usize - 1] != b'('
            && self.source.bytes(self.program[operand].span)[0] != b'('
    }

    fn in_expr(&self, expr: ExprId) -> Option<&'static str> {
        let program = self.program;
        let is_in_range = |count: ExprId| match self.kind(count) {
            ExprKind::Binary { op: BinaryOp::BitAnd, right, .. } => {
                program.constant(right) == Some(63)
            }
            _ => program.constant(count).is_some_and(|count| (0..64).contains(&count)),
        };
        let is_indexable = |array| {
            use ExprKind::*;
            matches!(
                self.kind(array),
                Local(_) | Global(_) | Index { .. } | Field { .. } | Call { .. }
            )
        };
        let is_v2 = program.edition == Edition::V2;
        Some(match self.kind(expr) {
            _ if self.order_matters(&self.operands(expr)) => "operands whose order matters",
            ExprKind::Binary { op, right, .. }
                if op.is_logical() && self.touch(Node::Expr(right)) == Touch::Writes =>
            {
                "an effect that may be skipped"
            }
            ExprKind::Binary { op, right, .. }
                if ["<<", ">>", ">>>"].contains(&op.spelling()) && !is_in_range(right) =>
            {
                "a long shift"
            }
            ExprKind::Binary { op: BinaryOp::Equal | BinaryOp::NotEqual, left, .. }
                if !is_v2 && program[left].ty != Type::INT =>
            {
                "a v1 comparison of other things than integers"
            }
            ExprKind::Unary { operand, .. }
                if matches!(
                    self.kind(operand),
                    ExprKind::Field { .. } | ExprKind::Unary { .. }
                ) && self.is_bare(operand) =>
            {
                "an operator that binds differently"
            }
            ExprKind::Index { array, .. } if !is_indexable(array) => "an index into a new array",
            ExprKind::Int(value) if i32::try_from(value).is_err() => "a large number",
            ExprKind::NewArray { .. } if is_v2 => "an array with no initializer",
            _ => return None,
        })
    }

    fn in_assignment(&self, target: ExprId, value: ExprId) -> Option<&'static str> {
        let is_function = self.program.types.signature(self.program[target].ty).is_some();
        if is_function && matches!(self.kind(target), ExprKind::Global(_)) {
            return Some("an assignment to a global function");
        }
        self.order_matters(&[self.operands(target), vec![value]].concat())
            .then_some("a target that its value can move")
    }

    fn in_constant(&self, constant: ExprId) -> Option<&'static str> {
        let program = self.program;
        let ty = program[constant].ty;
        let has_subtype = match self.kind(constant) {
            ExprKind::Global(_) | ExprKind::Function(_) => return Some("a global from a name"),
            ExprKind::ArrayLiteral(_) if program.edition == Edition::V1 => {
                return Some("a global array in v1");
            }
            ExprKind::ArrayLiteral(items) => {
                program[items].iter().any(|&item| program[item].ty != program.types.element(ty))
            }
            ExprKind::StructLiteral(fields)
                if !program[fields].is_sorted_by_key(|field| field.index) =>
            {
                return Some("a global with its fields out of order");
            }
            ExprKind::StructLiteral(fields) => program[fields].iter().any(|field| {
                program[field.value].ty != program.types.fields(ty)[field.index as usize].ty
            }),
            _ => false,
        };
        let inside = || self.operands(constant).into_iter().find_map(|part| self.in_constant(part));
        let is_sized = |&part: &ExprId| {
            matches!(self.kind(part), ExprKind::String(_) | ExprKind::ArrayLiteral(_))
        };
        let holds_sized = self.operands(constant).iter().any(is_sized);
        has_subtype
            .then_some("a global with a subtype")
            .or(holds_sized.then_some("a string or an array inside a global"))
            .or_else(inside)
    }

    fn in_type(&self, ty: Type, kind: &TypeKind) -> Option<&'static str> {
        match kind {
            TypeKind::Nullable(inner) if self.program.types.signature(*inner).is_some() => {
                Some("a nullable function")
            }
            TypeKind::Struct(_) if self.program.types.fields(ty).is_empty() => {
                Some("an empty struct")
            }
            _ => None,
        }
    }
}

/// The first thing in `text` on which the courses' compilers differ.
fn unportable(text: &str, edition: Edition) -> Option<&'static str> {
    let source = Source::new("t.oat", text);
    let analysis = analysis::check(&source, edition);
    let program = analysis.checked().unwrap().program;
    let survey = Survey::new(&source, program);
    let mut found = Vec::new();
    found.extend(program.exprs.iter().filter_map(|(expr, _)| survey.in_expr(expr)));
    for stmt in program.stmts.items() {
        if let StmtKind::Assign { target, value } = stmt.kind {
            found.extend(survey.in_assignment(target, value));
        }
    }
    found.extend(
        program.globals.items().iter().filter_map(|global| survey.in_constant(global.value)),
    );
    found.extend(program.types.iter().filter_map(|(ty, kind)| survey.in_type(ty, kind)));
    for function in program.functions.items() {
        let hides = |local: &Local| {
            let mut outer = std::iter::successors(local.outer, |&slot| function.locals[slot].outer);
            outer.any(|slot| function.locals[slot].name == local.name)
        };
        found.extend(
            function.locals.items().iter().any(hides).then_some("a local that hides another"),
        );
    }
    found.extend(beyond_the_parser(program).map(|_| "something that LLVMlite cannot express"));
    found.extend(text.contains("stderr = ").then_some("a runtime error"));
    found.first().copied()
}

#[test]
fn the_analysis_finds_each_kind() {
    let v2 = [
        ("bool f() { return bump() | 0 < seen; }", "operands whose order matters"),
        ("int[] f(() -> int g) { return new int[]{g(), seen}; }", "operands whose order matters"),
        ("bool f(bool b) { return b & bump(); }", "an effect that may be skipped"),
        ("void f(bool[] a) { a[seen] = bump(); return; }", "a target that its value can move"),
        ("int f(int n) { return 1 << n; }", "a long shift"),
        ("int f(int n) { return n + 2147483648; }", "a large number"),
        ("int f(int n) { return ~-n * 2; }", "an operator that binds differently"),
        ("int f() { return new int[]{8, 9}[1]; }", "an index into a new array"),
        ("int[] f() { return new int[3]; }", "an array with no initializer"),
        ("global other = new int[]{seen};", "a global from a name"),
        ("global names = new string?[]{\"a\"};", "a global with a subtype"),
        ("global rows = new int[][]{new int[]{1}};", "a string or an array inside a global"),
        (
            "struct P { int x; int y } global p = new P{y = 1; x = 2};",
            "a global with its fields out of order",
        ),
        ("void f(string? s) { if? (string s = s) {} return; }", "a local that hides another"),
        ("struct S {}", "an empty struct"),
        ("string f() { return \"\\\"\"; }", "something that LLVMlite cannot express"),
    ];
    let v1 = [("global pair = new int[]{8, 9};", "a global array in v1")];
    for (edition, cases) in [(Edition::V2, &v2[..]), (Edition::V1, &v1[..])] {
        let start = "global seen = 0; bool bump() { seen = 1; return false; }\n";
        assert_eq!(unportable(start, edition), None);
        for (text, kind) in cases {
            assert_eq!(unportable(&(start.to_owned() + text), edition), Some(*kind), "{text}");
        }
    }
}

#[test]
fn each_rung_of_the_ladder_is_portable_and_short() {
    for edition in [Edition::V1, Edition::V2] {
        for (name, text) in ladder::ladder(edition, None) {
            assert_eq!(unportable(&text, edition), None, "{name}");
            assert!(text.lines().count() < 40, "{text}");
        }
    }
}

#[test]
#[ignore = "long"]
fn each_benchmark_is_portable_and_fair() {
    let rules = referee::Rules { edition: Edition::V2, bool_ops: None, steps: 2_000_000 };
    for (name, text) in benchmarks::benchmarks() {
        assert_eq!(unportable(&text, Edition::V2), None, "{name}");
        assert_eq!(referee::accept(&Source::new(&*name, text), rules).err(), None, "{name}");
    }
}

/// An ill-typed program has no typed tree to survey, so this looks at its text.
#[test]
#[cfg(feature = "host")]
fn the_fault_of_a_portable_program_is_one_that_every_parser_reads() {
    let forms = [
        r"if\? \(\(\(.*\) inner = ",
        r"var \w+ = new \w+\[[^{]*\];",
        r"var \w+ = \(new int\[[^;]*\}\)\[[^;]*\];",
        r"var \w+ = \([^()]*\)\[0\];",
        "global early = late",
    ];
    let texts = |is_portable| {
        let request = Request { size: 12, is_portable, is_ill_typed: true, ..Request::default() };
        (0..400).map(|seed| test_file(Request { seed, ..request }).unwrap()).collect::<String>()
    };
    let (portable, others) = (texts(true), texts(false));
    for form in forms.map(|form| regex_lite::Regex::new(form).unwrap()) {
        assert!(others.lines().any(|line| form.is_match(line)), "{form}");
        assert_eq!(portable.lines().find(|line| form.is_match(line)), None);
    }
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    #[ignore = "long"]
fn a_portable_program_keeps_its_promises(seed: u64, size in 1..100_usize, is_v1: bool) {
        let edition = if is_v1 { Edition::V1 } else { Edition::V2 };
        let text = test_file(Request { seed, size, edition, is_portable: true, ..Request::default() }).unwrap();
        prop_assert_eq!(unportable(&text, edition), None, "{}", text);
    }
}
