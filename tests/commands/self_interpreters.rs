//! Specializing a self-interpreter to a program gives that program back, up to renaming.

use std::fs;

use scheme::tree::{ExprKind, GlobalId, Program};
use scheme::{Datum, Dialect, Source, Symbol};

use crate::support::{FUTAMURA, in_repository, run_in};

const FIRST_ORDER_PROGRAMS: [&str; 5] = [
    "(define (ackermann m n)
       (if (= m 0) (+ n 1)
           (if (= n 0) (ackermann (- m 1) 1) (ackermann (- m 1) (ackermann m (- n 1))))))",
    "(define (fibonacci n) (if (< n 2) n (+ (fibonacci (- n 1)) (fibonacci (- n 2)))))",
    "(define (rotate a b c n) (if (= n 0) (cons a (cons b c)) (rotate b c a (- n 1))))",
    "(define (sort items) (if (null? items) '() (insert (car items) (sort (cdr items)))))
     (define (insert x items)
       (if (null? items) (cons x items)
           (if (< x (car items)) (cons x items) (cons (car items) (insert x (cdr items))))))",
    "(define (leaves tree) (if (pair? tree) (forest tree) 1))
     (define (forest trees) (if (null? trees) 0 (+ (leaves (car trees)) (forest (cdr trees)))))",
];

const LAMBDA_PROGRAMS: [&str; 3] = [
    "(fix (lambda (fibonacci) (lambda (n)
       (if (< n '2) '1 (+ (fibonacci (+ n '-1)) (fibonacci (+ n '-2)))))))",
    "(lambda (x) (lambda (y) (lambda (z) ((x z) (y z)))))",
    "(lambda (x) ((lambda (x) (x x)) (lambda (y) (x (lambda (x) ((y y) x))))))",
];

#[test]
fn mix_is_jones_optimal() {
    for source in FIRST_ORDER_PROGRAMS {
        let residual = specialize("self_interpreter.scm", &[&format!("({source})"), "_"]);
        // The goal only takes the list of arguments apart.
        let mut callees = Vec::new();
        residual[GlobalId(0)].definition.body().unwrap().walk(&mut |expression| {
            if let ExprKind::Global(callee) = expression.kind {
                callees.push(callee);
            }
        });
        assert_eq!(callees.len(), 1, "{}", nameless(&residual, GlobalId(0)));
        assert_eq!(nameless(&residual, callees[0]), nameless(&expand(source), GlobalId(0)));
    }
}

#[test]
fn a_lambda_term_comes_back() {
    LAMBDA_PROGRAMS.into_iter().for_each(check_lambda_term);
}

#[test]
fn the_lambda_interpreter_comes_back_from_its_own_text() {
    let is_evaluate = |form: &&Datum| form.to_string().starts_with("(define (evaluate form)");
    let forms = lambda_interpreter();
    let body = without_cond(forms.iter().find(is_evaluate).unwrap().items().nth(2).unwrap());
    check_lambda_term(&format!("(fix (lambda (evaluate) (lambda (form) {body})))"));
}

fn check_lambda_term(term: &str) {
    let fix = lambda_interpreter().pop().unwrap();
    let source = expand(&format!("(define (main) {term}) {fix}"));
    let residual = specialize("lambda_calculus.scm", &[term]);
    assert_eq!(nameless(&residual, GlobalId(0)), nameless(&source, GlobalId(0)));
}

fn lambda_interpreter() -> Vec<Datum> {
    let text = fs::read_to_string(in_repository("samples/papers/lambda_calculus.scm")).unwrap();
    scheme::read_data(Source::new("interpreter", text)).unwrap()
}

fn without_cond(form: &Datum) -> Datum {
    if form.as_pair().is_none() {
        return form.clone();
    }
    let mut parts = Vec::from_iter(form.items().map(without_cond));
    if parts[0] != Datum::symbol("cond") {
        return Datum::list(parts);
    }
    let otherwise = parts.pop().unwrap().items().nth(1).unwrap().clone();
    parts[1..].iter().rfold(otherwise, |rest, clause| {
        let clause = clause.items().cloned().chain([rest]);
        Datum::cons(Datum::symbol("if"), Datum::list(clause))
    })
}

fn specialize(interpreter: &str, arguments: &[&str]) -> Program {
    let command = [&[FUTAMURA, "specialize", interpreter], arguments].concat();
    expand(&run_in(&in_repository("samples/papers"), &command, "").success())
}

fn expand(text: &str) -> Program {
    scheme::expand(&[Source::new("program", text)]).unwrap()
}

/// The text of all that `root` reaches, with names that depend on its structure alone.
fn nameless(program: &Program, root: GlobalId) -> String {
    let mut reached = Program::default();
    reached.import(program, &[root]);
    reached.globals.iter_mut().for_each(|global| global.name = Symbol::new("f"));
    reached.locals.iter_mut().for_each(|local| local.name = Symbol::new("x"));
    scheme::print_program(&reached, Dialect::Core)
}
