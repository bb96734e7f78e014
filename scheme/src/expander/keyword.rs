//! The keywords of Scheme-core, and how each form is written.

macro_rules! keywords {
    ($($id:ident $name:literal $(| $alias:literal)* => $usage:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Keyword { $($id),* }

        impl Keyword {
            pub(super) const NAMES: &[&str] = &[$($name),*];

            pub(crate) fn named(name: &str) -> Option<Keyword> {
                match name {
                    $($name $(| $alias)* => Some(Keyword::$id),)*
                    _ => None,
                }
            }

            pub(super) fn name(self) -> &'static str {
                Keyword::NAMES[self as usize]
            }

            pub(super) fn usage(self) -> &'static str {
                match self { $(Keyword::$id => $usage),* }
            }
        }
    };
}

const OPERATOR: &str = "(KEY (NAME PARAMETER ...) BODY ...) or (KEY [ARITY] NAME PROCEDURE)";

keywords! {
    Quote "quote" => "(quote DATUM)",
    Quasiquote "quasiquote" => "(quasiquote TEMPLATE)",
    Unquote "unquote" => ",EXPRESSION inside a quasiquote",
    UnquoteSplicing "unquote-splicing" => ",@EXPRESSION in a list inside a quasiquote",
    Lambda "lambda" => "(lambda (PARAMETER ...) BODY ...)",
    Define "define" => "(define NAME VALUE) or (define (NAME PARAMETER ...) BODY ...)",
    Set "set!" => "(set! NAME VALUE)",
    Begin "begin" => "(begin EXPRESSION ...)",
    If "if" => "(if TEST THEN ELSE) or (if TEST THEN)",
    Cond "cond" => "(cond (TEST EXPRESSION ...) ... (else EXPRESSION ...))",
    Case "case" => "(case KEY ((DATUM ...) EXPRESSION ...) ... (else EXPRESSION ...))",
    Else "else" => "(else EXPRESSION ...), as the last clause of a `cond` or `case`",
    Arrow "=>" => "(TEST => PROCEDURE), as a clause of a `cond` or `case`",
    And "and" => "(and TEST ...)",
    Or "or" => "(or TEST ...)",
    When "when" => "(when TEST EXPRESSION ...)",
    Unless "unless" => "(unless TEST EXPRESSION ...)",
    Let "let" => "(let ((NAME VALUE) ...) BODY ...) or (let LOOP ((NAME VALUE) ...) BODY ...)",
    LetStar "let*" => "(let* ((NAME VALUE) ...) BODY ...)",
    Letrec "letrec" | "letrec*" => "(letrec ((NAME VALUE) ...) BODY ...)",
    Do "do" => "(do ((NAME START STEP) ...) (TEST RESULT ...) COMMAND ...)",
    DefineRecordType "define-record-type" =>
        "(define-record-type TYPE (CONSTRUCTOR FIELD ...) PREDICATE (FIELD SELECTOR [MODIFIER]) ...)",
    DefineData "define-data" => "(define-data TYPE (CONSTRUCTOR SELECTOR ...) ...)",
    Defconstr "defconstr" => "(defconstr (CONSTRUCTOR SELECTOR ...) ...)",
    Caseconstr "caseconstr" => "(caseconstr VALUE ((CONSTRUCTOR NAME ...) BODY) ... (else BODY))",
    Casematch "casematch" => "(casematch VALUE (PATTERN BODY) ... (else BODY))",
    Defprim "defprim" | "defprim-transparent" | "defprim-tin" => OPERATOR,
    DefprimDynamic "defprim-dynamic" => OPERATOR,
    DefprimOpaque "defprim-opaque" => OPERATOR,
    DefprimAbort "defprim-abort" | "defprim-abort-eoi" => OPERATOR,
    Load "load" | "loadt" | "loads" => "(load \"FILE\")",
}
