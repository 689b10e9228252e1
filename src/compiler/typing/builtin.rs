//! Gives the types of the built-in functions.

use super::types::Type;
use crate::compiler::builtin::Builtin;

impl Builtin {
    /// Whether it makes a new string or array.
    pub fn allocates(self) -> bool {
        self.signature().1.is_reference()
    }

    /// The parameters and the result.
    pub fn signature(self) -> (&'static [Type], Type) {
        match self {
            Self::PrintString => (&[Type::STRING], Type::VOID),
            Self::PrintInt => (&[Type::INT], Type::VOID),
            Self::PrintBool => (&[Type::BOOL], Type::VOID),
            Self::StringOfInt => (&[Type::INT], Type::STRING),
            Self::StringCat => (&[Type::STRING, Type::STRING], Type::STRING),
            Self::LengthOfString => (&[Type::STRING], Type::INT),
            Self::ArrayOfString => (&[Type::STRING], Type::INT_ARRAY),
            Self::StringOfArray => (&[Type::INT_ARRAY], Type::STRING),
        }
    }
}
