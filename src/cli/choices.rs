//! Lists the values that flags such as `--std` and `--strategy` take, each with its line of
//! `--help`. They are here so that the compiler and the lambda calculus need not know of clap.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::compiler::options::{BoolOps, Edition, Flavor};
use crate::lambda::Strategy;
use crate::lambda::print::Notation;
use crate::lambda::read::Variables;
use crate::lambda::session::Encoding;
use crate::tools::generate::GlobalArrays;

/// Each line gives a variant, the word for it on the command line, and its help. The variants
/// after `hidden` cannot be chosen.
macro_rules! choices {
    ($kind:ty { $($variant:ident: $word:expr, $help:literal;)* } $(hidden $hidden:ident)*) => {
        impl ValueEnum for $kind {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new($word).help($help),)*
                    $(Self::$hidden => return None,)*
                })
            }
        }
    };
}

choices!(Edition {
    V1: Self::V1.spelling(), "The smaller language of the earlier homework";
    V2: Self::V2.spelling(), "The full language";
});

choices!(BoolOps {
    Short: Self::Short.spelling(), "Skip the right operand when the left one decides the result";
    Eager: Self::Eager.spelling(), "Always evaluate both operands, as the course's compiler does";
});

choices!(Flavor {
    Native: Self::Native.spelling(), "All of LLVM, for the fastest programs";
    Lite: Self::Lite.spelling(), "LLVMlite, the subset that students' back ends read";
});

choices!(GlobalArrays {
    WithNew: "with-new", "As in `global a = new int[]{1, 2};`";
    WithoutNew: "without-new", "As in `global a = int[]{1, 2};`, the spelling of v1 up to 2019";
});

choices!(Strategy {
    Cbv: Self::Cbv.spelling(), "Call by value: evaluate the argument before the call";
    Cbn: Self::Cbn.spelling(), "Call by name: pass the argument without evaluating it";
    Need: Self::Need.spelling(), "Like cbn, but evaluate each argument at most once";
    Whnf: Self::Whnf.spelling(), "Like cbn, but allow free variables, and stop at one";
    Normal: Self::Normal.spelling(), "Reduce the leftmost outermost redex, even under lambdas";
    Applicative: Self::Applicative.spelling(), "Reduce the leftmost innermost redex, even under lambdas";
});

choices!(Notation {
    Named: "named", r"With names, as in `\x. \y. x`";
    Book: "book", "As in a textbook, `λx. x (λy. y)`, with definitions kept by name";
    Fun: "fun", "In the style of OCaml, as in `fun x -> fun y -> x`";
    DeBruijn: "de-bruijn", r"With de Bruijn indices, as in `\. \. 1`; the number 7 is `#7`";
} hidden Lc);

choices!(Variables {
    Named: "named", r"As names, as in `\x. \y. x`";
    DeBruijn: "de-bruijn", r"As de Bruijn indices too, as in `\. \. 1`; the number 7 is `#7`";
});

choices!(Encoding {
    Nat: "nat", "A Church numeral";
    Bool: "bool", "A Church boolean";
});
