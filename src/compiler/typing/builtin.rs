//! Lists the built-in functions, such as `print_int`, with their types.

use super::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    PrintString,
    PrintInt,
    PrintBool,
    StringOfInt,
    StringCat,
    LengthOfString,
    ArrayOfString,
    StringOfArray,
}

impl Builtin {
    pub const ALL: [Self; 8] = [
        Self::PrintString,
        Self::PrintInt,
        Self::PrintBool,
        Self::StringOfInt,
        Self::StringCat,
        Self::LengthOfString,
        Self::ArrayOfString,
        Self::StringOfArray,
    ];

    pub fn name(self) -> &'static str {
        self.declaration().0
    }

    /// Whether it makes a new string or array.
    pub fn allocates(self) -> bool {
        self.declaration().2.is_reference()
    }

    /// The name, the parameters and the result.
    pub fn declaration(self) -> (&'static str, &'static [Type], Type) {
        match self {
            Self::PrintString => ("print_string", &[Type::STRING], Type::VOID),
            Self::PrintInt => ("print_int", &[Type::INT], Type::VOID),
            Self::PrintBool => ("print_bool", &[Type::BOOL], Type::VOID),
            Self::StringOfInt => ("string_of_int", &[Type::INT], Type::STRING),
            Self::StringCat => ("string_cat", &[Type::STRING, Type::STRING], Type::STRING),
            Self::LengthOfString => ("length_of_string", &[Type::STRING], Type::INT),
            Self::ArrayOfString => ("array_of_string", &[Type::STRING], Type::INT_ARRAY),
            Self::StringOfArray => ("string_of_array", &[Type::INT_ARRAY], Type::STRING),
        }
    }
}
