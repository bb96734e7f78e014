//! Scheme-core to machine code, and the run-time system.
