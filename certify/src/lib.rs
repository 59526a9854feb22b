//! Synthesizes a circuit from a Presburger spec, with a certificate. Nothing here is trusted.
