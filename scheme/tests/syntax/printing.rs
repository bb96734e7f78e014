//! How programs are printed.

use scheme::tree::{Definition, ExprKind, Program};
use scheme::{Datum, Dialect, Symbol, print_program};

use crate::{expand, outcome, reprint};

#[test]
fn a_well_written_program_is_printed_as_it_stands() {
    let (_header, text) = include_str!("printed.scm").split_once("\n\n").unwrap();
    assert_eq!(reprint(text), text);
}

#[test]
fn definitions_need_no_assignment_and_case_no_search() {
    let text = "(define (f k) (define (g) n) (define n 1) (case k ((a) (g)) (else `(,k x y))))";
    let expected = "\
(define (f k)
  (let ((n 1))
    (define (g) n)
    (if (eq? k 'a) (g) (cons k '(x y)))))
";
    assert_eq!(reprint(text), expected);
}

#[test]
fn operators_get_fixed_parameters_where_the_arity_is_known() {
    let text = "(defprim 2 add +) (defprim first car) (defprim alias f) (defprim all list) (define (f a) a)";
    let printed = reprint(text).replace("\n\n", " ");
    let operators = "(defprim (add x x-1) (+ x x-1)) (defprim (first x) (car x)) \
        (defprim (alias x) (f x)) (defprim (all . operands) (apply list operands))";
    assert!(printed.contains(operators), "{printed}");
}

#[test]
fn any_names_will_do() {
    let text = "(define-data t (box item)) (define n 5) (defprim (keep! v) (set! kept v))
        (define (main) (keep! n) (let* ((a 1) (b (box 2))) (if a (list a (item b) (f kept)) 0)))
        (define (f x) (let loop ((y x)) (if (> y 9) (list x y) (loop (+ y 1)))))";
    for name in ["x", "x-1", "if", "list", "car", "quote", "define-data", "load", "_", "a b", "1"] {
        let mut program = expand(text);
        let name = Symbol::new(name);
        program.locals.iter_mut().for_each(|local| local.name = name);
        program.globals.iter_mut().for_each(|global| global.name = name);
        let record = &mut program.records[0];
        (record.constructor, record.predicate, record.fields[0].selector) = (name, name, name);
        for dialect in [Dialect::Core, Dialect::Portable] {
            let printed = print_program(&program, dialect);
            assert_eq!(outcome(&expand(&printed)), "(1 2 (5 10))", "{printed}");
        }
    }
}

#[test]
fn a_global_stays_declared_without_the_operator_that_sets_it() {
    let from = expand("(define (main) (get)) (defprim (get) it) (defprim (put!) (set! it 1))");
    let mut program = Program::default();
    program.import(&from, &[from.find("main").unwrap()]);
    let printed = print_program(&program, Dialect::Core);
    assert_eq!(outcome(&expand(&printed)), "error: it is used before it has a value");
}

/// Prints the program with these data in place of the constants 0, 1 and so on.
pub fn print_with(text: &str, data: &[Datum]) -> String {
    fn fill(expression: &mut scheme::tree::Expr, data: &[Datum]) {
        if let ExprKind::Constant(Datum::Int(index)) = expression.kind {
            expression.kind = ExprKind::Constant(data[index as usize].clone());
        }
        expression.for_each_child_mut(|child| fill(child, data));
    }
    let mut program = expand(text);
    let Definition::Procedure(goal) = &mut program.globals[0].definition else { panic!() };
    fill(&mut goal.body, data);
    print_program(&program, Dialect::Core)
}

#[test]
fn one_object_stays_one_where_that_shows() {
    let inner = Datum::list([Datum::string("a")]);
    let outer =
        Datum::dotted([Datum::Vector([inner.clone()].into()), Datum::Int(2)], inner.clone());
    let data = [inner, outer];
    let text = "(define (main) (list (eq? 0 0) (eq? 0 (cddr 1)) (memq 0 (vector->list (car 1)))))";
    assert_eq!(outcome(&expand(&print_with(text, &data))), r#"(#t #t (("a")))"#);
    let printed = print_with("(define (main x) (if (eq? x 'a) 0 1))", &data);
    assert_eq!(printed, "(define (main x) (if (eq? x 'a) '(\"a\") '(#((\"a\")) 2 \"a\")))\n");
}

#[test]
fn values_without_a_spelling_are_built() {
    let data = [Datum::list([Datum::Eof, Datum::Unspecified])];
    assert_eq!(outcome(&expand(&print_with("(define (main) 0)", &data))), data[0].to_string());
}
