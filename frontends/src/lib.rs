//! MP and Tiny text to checked syntax trees.
