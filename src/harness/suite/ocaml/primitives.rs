//! Gives a meaning to the few functions of OCaml's library that cannot be written in `prelude.ml`.

use std::rc::Rc;

use super::evaluator::{Abrupt, Evaluated, MlEvaluator};
use super::syntax::last_part;
use super::value::{MlText, MlValue};
use crate::base::stack::with_room;

impl MlEvaluator<'_> {
    /// Calls a function that no file defines. If it is none of ours, or still lacks arguments, the
    /// result is unknown and remembers the call.
    pub(super) fn call_by_name(&mut self, name: Rc<str>, arguments: Vec<MlValue>) -> Evaluated {
        use MlValue::Number;
        let result = match (last_part(&name), &arguments[..]) {
            ("raise", &[exception]) => return Err(Abrupt::Raised(exception)),
            ("^", &[left, right]) => self.join(left, right)?,
            ("sprintf", &[format, ref values @ ..]) => self.format(format, values)?,
            ("string_of_int", &[Number(number)]) => Some(self.store.new_text(number.to_string())),
            ("=", &[left, right]) => {
                self.equal(left, right)?.map(|holds| self.store.new_bool(holds))
            }
            ("<", &[Number(left), Number(right)]) => Some(self.store.new_bool(left < right)),
            // Whether two equal strings or lists are also one and the same is not known.
            ("==", &[Number(left), Number(right)]) => Some(self.store.new_bool(left == right)),
            ("/" | "mod", &[Number(_), Number(0)]) => {
                return Err(Abrupt::Raised(self.store.new_data("Division_by_zero", Vec::new())));
            }
            (operator, &[Number(left), Number(right)])
                if let Some(result) = arithmetic(operator, left, right) =>
            {
                Some(Number(result))
            }
            ("is_unknown", &[value]) => {
                Some(self.store.new_bool(matches!(value, MlValue::Unknown(_))))
            }
            _ => self.call_driver(&name, &arguments)?,
        };
        self.log.unknown_calls += usize::from(result.is_none());
        Ok(result.unwrap_or_else(|| self.store.new_unknown(name, arguments)))
    }

    /// `left ^ right`. Only the start of the result may be unknown, since that can be a folder.
    fn join(&mut self, left: MlValue, right: MlValue) -> Evaluated<Option<MlValue>> {
        let MlValue::Text(right) = right else { return Ok(None) };
        let right = self.store.texts[right].clone();
        let mut joined = match left {
            MlValue::Text(left) => self.store.texts[left].clone(),
            _ => MlText { has_unknown_start: true, ..MlText::default() },
        };
        if right.has_unknown_start && !joined.bytes.is_empty() {
            return Ok(None);
        }
        if !right.bytes.is_empty() {
            joined.last_operand = joined.bytes.len() + right.last_operand;
        }
        joined.has_unknown_start |= right.has_unknown_start;
        joined.bytes.extend(right.bytes);
        self.spend(joined.bytes.len() / 64)?;
        Ok(Some(self.store.add_text(joined)))
    }

    /// `sprintf`, with `%s`, `%d` and `%Ld`.
    fn format(&mut self, format: MlValue, values: &[MlValue]) -> Evaluated<Option<MlValue>> {
        let Some(format) = self.store.string(format) else { return Ok(None) };
        let format = format.replace("%Ld", "%s").replace("%d", "%s");
        let literals: Vec<&str> = format.split("%s").collect();
        if literals.len() != values.len() + 1 || literals.iter().any(|text| text.contains('%')) {
            return Ok(None);
        }
        let mut result = self.store.new_text(literals[values.len()]);
        for (&literal, &value) in literals.iter().zip(values).rev() {
            let value = if let MlValue::Number(number) = value {
                self.store.new_text(number.to_string())
            } else {
                value
            };
            for piece in [value, self.store.new_text(literal)] {
                let Some(longer) = self.join(piece, result)? else { return Ok(None) };
                result = longer;
            }
        }
        Ok(Some(result))
    }

    /// Whether two values are equal, if that can be known.
    fn equal(&mut self, left: MlValue, right: MlValue) -> Evaluated<Option<bool>> {
        self.spend(1)?;
        Ok(match (left, right) {
            (MlValue::AnyMessage, _) | (_, MlValue::AnyMessage) => Some(true),
            // The test is comparing what its program did with what it should do.
            (MlValue::Observed, wanted) | (wanted, MlValue::Observed) => {
                self.log.compared_with.push(wanted);
                Some(true)
            }
            (MlValue::Number(left), MlValue::Number(right)) => Some(left == right),
            (MlValue::Data(left), MlValue::Data(right)) => {
                let [left, right] = [left, right].map(|id| &self.store.data[id]);
                let mut result = Some(left.tag == right.tag);
                for (left, right) in left.fields.clone().into_iter().zip(right.fields.clone()) {
                    if result == Some(true) {
                        result = with_room(|| self.equal(left, right))?;
                    }
                }
                result
            }
            _ => {
                self.store.text(left).zip(self.store.text(right)).map(|(left, right)| left == right)
            }
        })
    }
}

/// OCaml's `int` has 63 bits. It gives a shift by more than that no meaning.
fn arithmetic(operator: &str, left: i64, right: i64) -> Option<i64> {
    let count = u32::try_from(right).ok().filter(|&count| count < 63);
    let result = match operator {
        "+" => left.wrapping_add(right),
        "-" => left.wrapping_sub(right),
        "*" => left.wrapping_mul(right),
        "/" => left.checked_div(right)?,
        "mod" => left.checked_rem(right)?,
        "land" => left & right,
        "lor" => left | right,
        "lxor" => left ^ right,
        "lsl" => left << count?,
        "lsr" => (left & i64::MAX) >> count?,
        "asr" => left >> count?,
        _ => return None,
    };
    Some(result << 1 >> 1)
}
