//! The run-time system's integers against `num-bigint`, around word boundaries and at the sizes
//! where the algorithms change.

use backend::Compiled;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use proptest::prelude::*;
use proptest::test_runner::{Config, TestRunner};
use scheme::Datum;

use crate::{compiled, program};

const OPERATIONS: &str = "
    (define (main a b radix)
      (let ((text (number->string a radix)))
        (list (+ a b) (- a b) (* a b) (- a) (< a b) (= a b) (eqv? (- (+ a b) b) a) (even? a)
              (%bit-length a) text (string->number text radix)
              (and (not (= b 0)) (list (quotient a b) (remainder a b) (modulo a b))))))";

fn check(compiled: &Compiled, a: &BigInt, b: &BigInt, radix: u32) {
    let mut expected = Vec::from([a + b, a - b, a * b, -a].map(Datum::integer));
    expected.extend([a < b, a == b, true, a.is_even()].map(Datum::Bool));
    expected.push(Datum::Int(a.bits() as i64));
    expected.extend([Datum::string(&a.to_str_radix(radix)), Datum::integer(a.clone())]);
    expected.push(match b.is_zero() {
        true => Datum::Bool(false),
        false => Datum::list([a / b, a % b, a.mod_floor(b)].map(Datum::integer)),
    });
    let arguments = [a.clone(), b.clone(), radix.into()].map(Datum::integer);
    let result = compiled.call(&arguments).unwrap();
    assert_eq!(result.items().count(), expected.len());
    for (index, (found, expected)) in result.items().zip(&expected).enumerate() {
        assert!(found == expected, "result {index} of {a:#x} and {b:#x} in radix {radix}");
    }
}

/// Long runs of ones and of zeros are what make carries travel and quotient estimates miss.
fn integer(most_runs: usize, longest_run: usize) -> impl Strategy<Value = BigInt> {
    let edges = vec![0, 1, u64::MAX, u64::MAX - 1, 1 << 63, (1 << 63) - 1, 1 << 32, (1 << 32) - 1];
    let limb = prop_oneof![prop::sample::select(edges), any::<u64>()];
    let runs = prop::collection::vec((limb, 1..=longest_run), 1..=most_runs);
    (runs, any::<bool>()).prop_map(|(runs, is_negative)| {
        let limbs = runs.into_iter().flat_map(|(limb, count)| std::iter::repeat_n(limb, count));
        let magnitude = limbs.fold(BigInt::ZERO, |high, limb| (high << 64) + limb);
        if is_negative { -magnitude } else { magnitude }
    })
}

fn check_random(compiled: &Compiled, cases: u32, most_runs: usize, longest_run: usize) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRunner::deterministic().new_rng());
    let operand = || integer(most_runs, longest_run);
    let radix = prop_oneof![Just(10), 2..=36u32];
    let outcome = runner.run(&(operand(), operand(), radix, -1..=1), |(a, b, radix, near)| {
        check(compiled, &a, &b, radix);
        check(compiled, &(a * &b + near), &b, radix);
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn around_word_boundaries() {
    let powers =
        [0, 31, 32, 61, 62, 63, 64, 124, 127, 128, 192].map(|bits| BigInt::from(1) << bits);
    let near = powers.iter().flat_map(|power: &BigInt| [power - 1, power.clone(), power + 1]);
    let numbers: Vec<BigInt> = near.flat_map(|number| [-&number, number]).collect();
    let compiled = compiled(&program(OPERATIONS));
    for a in &numbers {
        for b in &numbers {
            check(&compiled, a, b, 10);
        }
    }
}

#[test]
fn short_and_long_numbers() {
    let compiled = compiled(&program(OPERATIONS));
    check_random(&compiled, 1000, 3, 2);
    check_random(&compiled, 100, 100, 2);
    check_random(&compiled, 100, 20, 40);
}

#[test]
fn no_raw_word_is_live_at_a_collection() {
    let compiled = compiled(&program(OPERATIONS)).with_stress();
    check_random(&compiled, 30, 3, 2);
    check_random(&compiled, 4, 20, 20);
}
