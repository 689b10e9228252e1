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

    /// What an editor calls its parameters.
    pub fn parameter_names(self) -> &'static [&'static str] {
        match self {
            Self::PrintString | Self::LengthOfString | Self::ArrayOfString => &["text"],
            Self::PrintInt | Self::StringOfInt => &["number"],
            Self::PrintBool => &["value"],
            Self::StringCat => &["first", "second"],
            Self::StringOfArray => &["bytes"],
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::PrintString => "Writes the text to standard output, with no line end.",
            Self::PrintInt => "Writes the number to standard output in decimal, with no line end.",
            Self::PrintBool => "Writes true or false to standard output, with no line end.",
            Self::StringOfInt => "Gives a new string that spells the number in decimal.",
            Self::StringCat => "Gives a new string that is the first followed by the second.",
            Self::LengthOfString => "Gives the number of bytes in the text.",
            Self::ArrayOfString => "Gives a new array of the text's bytes, each from -128 to 127.",
            Self::StringOfArray => {
                "Gives a new string of the low byte of each item. A zero byte is a runtime error."
            }
        }
    }
}
