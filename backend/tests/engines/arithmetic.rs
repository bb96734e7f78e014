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
