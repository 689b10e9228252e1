//! Lists the diagnostic codes, such as `E0106`. Users' scripts depend on them, so a code is never
//! renumbered or reused. `docs/errors.md` explains each one.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stage {
    Syntax,
    Type,
}

impl Stage {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Type => "type",
        }
    }
}

macro_rules! codes {
    ($($text:literal $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code { $($name,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$name,)*];

            pub fn as_str(self) -> &'static str {
                match self { $(Code::$name => $text,)* }
            }
        }
    };
}

codes! {
    "E0001" UnexpectedToken,
    "E0002" MissingSemicolon,
    "E0003" Unclosed,
    "E0004" StrayCharacter,
    "E0005" BadEscape,
    "E0006" BadNumber,
    "E0007" ForeignOperator,
    "E0008" ForeignSyntax,
    "E0009" BadName,
    "E0010" BadSeparator,
    "E0011" MalformedType,
    "E0012" NotAssignable,
    "E0013" NotAStatement,
    "E0014" GlobalNotConstant,
    "E0015" OtherEdition,
    "E0016" MissingBraces,
    "E0017" UntypedNull,
    "E0018" PastLimit,
    "E0019" NotText,
    "E0020" NotATerm,
    "E0021" NotChains,
    "E0022" NotIr,
    "E0023" UnreadLlvm,
    "E0101" UnknownName,
    "E0102" UnknownStruct,
    "E0103" UnknownField,
    "E0104" Duplicate,
    "E0105" Redeclared,
    "E0106" Mismatch,
    "E0107" BadOperand,
    "E0108" NotComparable,
    "E0109" NotAnArray,
    "E0110" NotAStruct,
    "E0111" NotAFunction,
    "E0112" MaybeNull,
    "E0113" ArgumentCount,
    "E0114" VoidValue,
    "E0115" ResultIgnored,
    "E0116" NoDefault,
    "E0117" MissingFields,
    "E0118" AssignToFunction,
    "E0119" NotNullable,
    "E0120" MissingReturn,
    "E0121" Unreachable,
    "E0122" StepReturns,
    "E0123" WrongReturn,
    "E0124" LaterGlobal,
    "E0125" FunctionValueInV1,
    "E0126" BadEntryPoint,
    "E0127" RunsOn,
    "E0201" FreeVariable,
    "E0202" Stuck,
    "E0203" NoResult,
    "E0204" NotEncoded,
    "E0205" RepeatedName,
    "E0206" OpenDefinition,
    "E0207" InvalidStep,
    "E0208" UnfinishedChain,
    "E0209" UndecidedStep,
    "E0210" ForbiddenOperator,
    "E0211" NotTheHandout,
    "E0301" IrMismatch,
    "E0302" IrUndefined,
    "E0303" IrDefinedTwice,
    "E0304" IrNotDominated,
    "E0305" IrNoTerminator,
    "E0306" IrBadIndex,
    "E0307" IrArgumentCount,
    "E0308" IrUndeclared,
    "E0309" IrBadConstant,
    "E0310" IrBadType,
    "E0311" IrBadEdge,
    "W0101" UnusedLocal,
    "W0102" ForHidesLocal,
    "W0103" IndexOutOfRange,
    "W0104" StringIdentity,
    "W0105" V1Redeclared,
    "W0106" V1Unreachable,
    "W0107" V1StepReturns,
    "W0108" V1ResultIgnored,
    "W0109" V1MissingReturn,
    "W0110" ConditionNeverChanges,
    "W0111" IndexReachesLength,
    "W0112" SumBesideShift,
    "W0201" RunTogether,
    "W0202" NotRecursive,
    "W0203" DefinedLater,
    "W0204" Undefined,
    "W0301" AllocaInLoop,
    "W0302" ClangRefuses,
    "W0303" NotLlvmlite,
    "N0101" MoreNotShown,
    "N0201" ChainHolds,
}

impl Code {
    pub fn severity(self) -> Severity {
        match self.as_str().as_bytes()[0] {
            b'E' => Severity::Error,
            b'W' => Severity::Warning,
            _ => Severity::Note,
        }
    }

    /// Codes below 100 belong to the lexer and the parser.
    pub fn stage(self) -> Stage {
        if self.as_str()[1..].starts_with("00") { Stage::Syntax } else { Stage::Type }
    }
}
