//! Holds the advice that differs between the editions. What v1 lacks must not be suggested there.

use super::site::Site;

impl Site<'_> {
    pub(super) fn length_advice(&self, array: &str) -> String {
        match self.is_v1() {
            true => "Oat v1 cannot ask an array's length: pass it along with the array".to_owned(),
            false => format!("write `length({array})`"),
        }
    }

    pub(super) fn new_array_advice(&self) -> &'static str {
        match self.is_v1() {
            true => "write `new int[]{1, 2, 3}`, or `new int[3]` and fill it in a loop",
            false => "write `new int[]{1, 2, 3}`, or `new int[3]{i -> i + 1}`",
        }
    }

    pub(super) fn counted_loop(&self) -> &'static str {
        match self.is_v1() {
            true => "for (var i = 0; i < n; i = i + 1;) { ... }",
            false => "for (var i = 0; i < length(a); i = i + 1;) { ... }",
        }
    }

    /// `text`, if it is true of this edition.
    pub(super) fn in_v2(&self, text: &str) -> Option<String> {
        (!self.is_v1()).then(|| text.to_owned())
    }
}
