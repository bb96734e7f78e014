//! Every inline operation at the edges of small integers, with a constant on either side or none.

use crate::{agree_everywhere, data, expand};

const EDGES: &str = "0 1 -1 2 -2 3 -3 4 7 10 -10 4096 1000000007 2147483648 -2147483648 4294967296
    2305843009213693952 4611686018427387902 4611686018427387903 4611686018427387904
    -4611686018427387903 -4611686018427387904 -4611686018427387905 18446744073709551616";

#[test]
fn operations_agree_at_the_edges() {
    for operator in ["+", "-", "*", "quotient", "remainder", "modulo", "<", "=", ">=", "max"] {
        let apply =
            |left: &str, right: &str| format!("(and (fits? {right}) ({operator} {left} {right}))");
        let with_constant = |edge: &str| {
            let natural = format!("(and (<= 0 x) {})", apply("x", edge));
            format!("(lambda (x) (list {} {} {natural}))", apply("x", edge), apply(edge, "x"))
        };
        let forms: String = EDGES.split_whitespace().map(with_constant).collect();
        let divides = matches!(operator, "quotient" | "remainder" | "modulo");
        let text = format!(
            "(define (main edges)
               (list (map (lambda (form) (map form edges)) (list {forms}))
                     (map (lambda (x) (map (lambda (y) {}) edges)) edges)))
             (define (fits? divisor) {})",
            apply("x", "y"),
            if divides { "(not (eq? divisor 0))" } else { "#t" },
        );
        agree_everywhere(&expand(&text), &data(&format!("({EDGES})")), operator);
    }
}

#[test]
fn divisibility_is_exact_where_a_double_would_round() {
    let text = "(define (main edges)
              (map (lambda (d) (map (lambda (n) (try d n)) edges)) (cdr edges)))
            (define (try d n) (list (divides? d n) (divides? d (- n 1)) (divides? d (* d n))))
            (define (divides? d n) (= (remainder n d) 0))";
    let near =
        "67108863 33554433 2251799813685247 2251799813685248 4503599627370497 9007199254740993";
    agree_everywhere(&expand(text), &data(&format!("({EDGES} {near})")), "divisibility");
}
