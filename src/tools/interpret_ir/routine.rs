//! Lists the functions that the interpreter has built in, each with its number of parameters.

macro_rules! routines {
    ($($name:ident $text:literal $parameters:literal),* $(,)?) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Routine { $($name),* }

        impl Routine {
            pub fn named(name: &str) -> Option<Self> {
                match name { $($text => Some(Self::$name),)* _ => None }
            }

            pub fn parameters(self) -> usize {
                match self { $(Self::$name => $parameters),* }
            }
        }
    };
}

routines! {
    // These are in `runtime.c`.
    Malloc "oat_malloc" 1, AllocArray "oat_alloc_array" 1,
    AssertNotNull "oat_assert_not_null" 1, AssertLength "oat_assert_array_length" 2,
    PrintString "print_string" 1, PrintInt "print_int" 1, PrintBool "print_bool" 1,
    StringOfInt "string_of_int" 1, StringCat "string_cat" 2, LengthOfString "length_of_string" 1,
    ArrayOfString "array_of_string" 1, StringOfArray "string_of_array" 1,
    // These are in `cinterop.c`, whose tests also read their arguments with `atoi`.
    Puts "ll_puts" 1, Strcat "ll_strcat" 2, Ltoa "ll_ltoa" 1, Calloc "ll_malloc" 2,
    Callback "ll_callback" 1, Atoi "atoi" 1,
    // oatc calls these. Where there is a place in the Oat source, it comes first.
    NewArray "oat_new_array" 3, PlacedStringOfArray "oat_string_of_array" 2,
    IndexFault "oat_index_fault" 3, NullArrayFault "oat_null_array_fault" 1,
    NullArgumentFault "oat_null_argument_fault" 1, Write "write" 3, Exit "exit" 1,
}
