//! Translates strings without the calls and the copies that the built-ins would make.
//!
//! A string that the runtime makes has its length in the word before its bytes. These passes give a
//! literal one too, and have the runtime give one to each argument. Then every string is laid out as an
//! array of bytes is, and ends with a zero as well. That assumes that no other code makes strings.

use crate::base::source::Span;
use crate::base::stack::with_room;
use crate::compiler::builtin::Builtin;
use crate::compiler::ir::global::{Constant, Global, SymbolId};
use crate::compiler::ir::instr::{Arithmetic, Comparison, Conversion, Operand, Value};
use crate::compiler::ir::module::Module;
use crate::compiler::ir::types::{Shape, Type as IrType};
use crate::compiler::lower::Lowering;
use crate::compiler::lower::optimized::alias::TEXT;
use crate::compiler::lower::runtime::routines::Helper;
use crate::compiler::lower::types::BYTES;
use crate::compiler::optimize::Byte;
use crate::compiler::passes::Pass;
use crate::compiler::typing::tree::{ExprId, ExprKind, StringId};
use crate::compiler::typing::types::Type;

/// How far the bytes are after the length.
const HEADER: i64 = 8;

fn with_length(text: Box<[u8]>) -> Constant {
    Constant::Aggregate([Constant::Int(text.len() as i64), Constant::Text(text)].into())
}

/// Puts a length before each string in the globals, and in the type of each literal.
pub fn give_literals_lengths(literal_types: &mut [IrType], module: &mut Module) {
    let Module { types, symbols, globals, .. } = module;
    let mut lengthen =
        |ty: &mut IrType| *ty = types.intern(Shape::Struct([IrType::I64, *ty].into()));
    literal_types.iter_mut().for_each(&mut lengthen);
    // A string is defined before whatever points to it.
    let mut is_string = vec![false; symbols.len()];
    for (symbol, Global { ty, value, .. }) in globals {
        if let Constant::Text(text) = value {
            *value = with_length(std::mem::take(text));
            lengthen(ty);
            symbols[*symbol].ty = ty.pointer();
            is_string[symbol.index()] = true;
        } else {
            point_past_lengths(value, &|symbol| is_string[symbol.index()]);
        }
    }
}

fn point_past_lengths(value: &mut Constant, is_string: &impl Fn(SymbolId) -> bool) {
    match value {
        Constant::Address(symbol) if is_string(*symbol) => {
            *value = Constant::Offset(Some(*symbol), HEADER);
        }
        Constant::Aggregate(parts) => {
            with_room(|| parts.iter_mut().for_each(|part| point_past_lengths(part, is_string)));
        }
        _ => {}
    }
}

impl Lowering<'_> {
    /// Translates `id`, if it is a use of strings that a pass changes.
    pub fn string_expr(&mut self, id: ExprId) -> Option<Value> {
        let (program, span) = (self.program, self.program[id].span);
        let has_lengths = self.unit.passes.has(Pass::StringLengths);
        let is_view = |array| self.unit.findings.views.contains(&array);
        Some(match (program[id].kind, program.builtin_call(id)) {
            (ExprKind::String(text), _) if has_lengths => self.literal(text),
            (ExprKind::Index { array, .. }, _) if is_view(array) => self.item_of_view(id),
            (_, Some((Builtin::ArrayOfString, &[text]))) if is_view(id) => self.view(text, span),
            (_, Some((Builtin::LengthOfString, &[text]))) if has_lengths => {
                let view = self.view(text, span);
                self.load_length(view)
            }
            (_, Some((Builtin::StringOfArray, &[items]))) => self.direct_string(items, span)?,
            _ => return None,
        })
    }

    fn literal(&mut self, text: StringId) -> Value {
        let global = self.hoisted_string(text, with_length);
        self.out.offset("text", Value::new(BYTES, Operand::FirstByte(global)), Value::int(HEADER))
    }

    /// The string `text` as an `int[]`, whose length is right but whose items are bytes.
    fn view(&mut self, text: ExprId, call: Span) -> Value {
        let text = self.expr(text);
        self.check_not_null(text, Helper::NullArgumentFault, call);
        let start = self.out.offset("view", text, Value::int(-HEADER));
        self.out.cast(start, self.ty(Type::INT_ARRAY))
    }

    fn item_of_view(&mut self, item: ExprId) -> Value {
        let (view, index) = self.checked_item(item);
        self.load_narrow(view, index, Byte::Signed, self.unit.alias_tags.hints(TEXT))
    }

    /// `string_of_array(items)`, where `items` is a `new`. Nothing else can see that array, so each item
    /// goes straight into the string. A narrow array is copied here too, since the runtime reads words.
    fn direct_string(&mut self, items: ExprId, call: Span) -> Option<Value> {
        let program = self.program;
        let is_direct = self.runs(Pass::DirectStrings) && self.unit.collector.is_some();
        let text = match program[items].kind {
            ExprKind::ArrayLiteral(values) if is_direct => {
                let text = self.new_text(Value::int(values.len() as i64), program[items].span);
                for (index, &value) in (0..).zip(&program[values]) {
                    let item = self.expr(value);
                    self.store_byte(text, Value::int(index), item);
                }
                text
            }
            ExprKind::NewArrayInit { length, index: counter, value } if is_direct => {
                let length = self.expr(length);
                let text = self.new_text(length, program[items].span);
                self.for_each_index(counter, value, length, |this, index| {
                    let item = this.expr(value);
                    this.store_byte(text, index, item);
                });
                text
            }
            _ => {
                let (byte, array) = (self.byte_of(items)?, self.expr(items));
                self.check_not_null(array, Helper::NullArgumentFault, call);
                let length = self.load_length(array);
                let (text, counter) =
                    (self.new_text(length, call), self.out.scratch("i", IrType::I64));
                self.out.store(Value::int(0), counter);
                self.count_up(("i", counter), length, |this, index| {
                    let item = this.load_narrow(array, index, byte, this.item_hints());
                    this.store_byte(text, index, item);
                });
                text
            }
        };
        // A zero is reported only after all the items have been computed.
        let holds = self.out.load("nonzero", text.has_no_zero);
        self.check(holds, Helper::ZeroByteFault, call, &[]);
        Some(text.bytes)
    }

    fn new_text(&mut self, length: Value, span: Span) -> NewText {
        let place = self.place(span);
        let bytes = self.call_routine(Helper::MakeString, &[place, length]);
        let has_no_zero = self.out.scratch("nonzero", IrType::I1);
        self.out.store(Value::bool(true), has_no_zero);
        NewText { bytes, has_no_zero }
    }

    fn store_byte(&mut self, text: NewText, index: Value, item: Value) {
        let byte = self.out.convert("trunc", Conversion::Trunc, item, IrType::I8);
        let address = self.out.offset("ptr", text.bytes, index);
        self.out.store_with(byte, address, self.unit.alias_tags.hints(TEXT));
        let is_nonzero = self.out.compare(Comparison::Ne, byte, Value::zero(IrType::I8));
        let were_nonzero = self.out.load("nonzero", text.has_no_zero);
        let are_nonzero = self.out.binary(Arithmetic::And, were_nonzero, is_nonzero);
        self.out.store(are_nonzero, text.has_no_zero);
    }
}

/// A string that is being filled, and the slot that says whether its bytes so far are all right.
#[derive(Clone, Copy)]
struct NewText {
    bytes: Value,
    has_no_zero: Value,
}
