//! Lists the built-in functions, such as `print_int`. `typing/builtin.rs` gives their types.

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
        match self {
            Self::PrintString => "print_string",
            Self::PrintInt => "print_int",
            Self::PrintBool => "print_bool",
            Self::StringOfInt => "string_of_int",
            Self::StringCat => "string_cat",
            Self::LengthOfString => "length_of_string",
            Self::ArrayOfString => "array_of_string",
            Self::StringOfArray => "string_of_array",
        }
    }
}
