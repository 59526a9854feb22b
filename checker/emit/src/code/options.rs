//! What a caller chooses about the code.

/// How emitted C or Rust meets the program around it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodeOptions {
    /// The start of each name that a C file declares. It is made an identifier.
    pub prefix: String,
    /// Whether each member has the smallest type that holds its range, and not 64 bits.
    pub narrow: bool,
}

impl Default for CodeOptions {
    fn default() -> CodeOptions {
        CodeOptions { prefix: "pfns".into(), narrow: false }
    }
}
