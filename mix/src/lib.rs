//! A self-applicable partial evaluator for Scheme-core.
