//! Lists the functions that the interpreter has built in, each with its number of parameters.

/// The collector's globals, which the runtime defines. The first has the runs of free cells.
pub const GLOBALS: [&str; 2] = ["oat_runs", "oat_frames"];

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
    // These are in `cinterop.c`, whose tests also call the rest, from C's library.
    Puts "ll_puts" 1, Strcat "ll_strcat" 2, Ltoa "ll_ltoa" 1, Calloc "ll_malloc" 2,
    Callback "ll_callback" 1, Atoi "atoi" 1, CPuts "puts" 1, Strcmp "strcmp" 2, Strlen "strlen" 1,
    // oatc calls these. Where there is a place in the Oat source, it comes first.
    NewArray "oat_new_array" 3, PlacedStringOfArray "oat_string_of_array" 2,
    IndexFault "oat_index_fault" 3, NullArrayFault "oat_null_array_fault" 1,
    NullArgumentFault "oat_null_argument_fault" 1, Write "write" 3, Exit "exit" 1,
    // oatc's optimised IR calls these. It works with a collector, but nothing need ever be collected.
    MakeArray "oat_make_array" 4, MakeObject "oat_make_object" 2, Refill "oat_refill" 1,
    TooManyCalls "oat_too_many_calls" 1,
}
