//! Lists the typing rules, under the names that the course gives them.

macro_rules! rules {
    ($($rule:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Rule { $($rule,)* }

        impl Rule {
            #[cfg(test)]
            pub const ALL: &[Rule] = &[$(Rule::$rule,)*];

            pub fn name(self) -> &'static str {
                match self { $(Rule::$rule => $name,)* }
            }
        }
    };
}

rules! {
    Int "TYP_INT",
    Bool "TYP_BOOL",
    String "TYP_STRING",
    Null "TYP_NULL",
    Local "TYP_LOCAL",
    Global "TYP_GLOBAL",
    Carr "TYP_CARR",
    NewArray "TYP_NEWARRAY",
    NewArrayInit "TYP_NEWARRAYINIT",
    Index "TYP_INDEX",
    Length "TYP_LENGTH",
    StructEx "TYP_STRUCTEX",
    Field "TYP_FIELD",
    Call "TYP_CALL",
    Bop "TYP_BOP",
    Uop "TYP_UOP",
    Eq "TYP_EQ",
    Neq "TYP_NEQ",
    Decl "TYP_DECL",
    Assn "TYP_ASSN",
    Scall "TYP_SCALL",
    If "TYP_IF",
    Ifq "TYP_IFQ",
    While "TYP_WHILE",
    For "TYP_FOR",
    RetT "TYP_RETT",
    RetVoid "TYP_RETVOID",
    Stmts "TYP_STMTS",
    Block "TYP_BLOCK",
    Prog "TYP_PROG",
    TdeclOk "TYP_TDECLOK",
    FdeclOk "TYP_FDECLOK",
    Gdecl "TYP_GDECL",
}
