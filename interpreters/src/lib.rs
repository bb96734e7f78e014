//! The meaning of MP and Tiny, and the compilers generated from it.
