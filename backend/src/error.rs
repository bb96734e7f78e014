//! What can go wrong in the back end itself. An error in a running program is a `Failure`.

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("unsupported target `{0}`: the targets are Linux on x86_64 and on aarch64")]
    UnsupportedTarget(String),

    #[error("this machine cannot run compiled code: that takes Linux on x86_64 or on aarch64")]
    UnsupportedHost,

    #[error("code compiled for {found} cannot be used for {wanted}")]
    WrongTarget { found: crate::Target, wanted: crate::Target },

    #[error("the compiled code is damaged, or comes from another version")]
    Damaged,

    #[error("the program is too large for its code to be addressed")]
    TooLarge,

    #[error("out of memory: {0}")]
    Memory(String),

    #[error("internal error in the back end: {0}")]
    Internal(String),
}
