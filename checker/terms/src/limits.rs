//! The limits on what is read and checked, so that a hostile file gets a quick refusal and not the machine's memory.

use pfns_kernel::Int;

/// How much a file may ask for. The defaults are well above real use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::Args)]
#[command(about = None, long_about = None)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of a spec or a controller file, or of one row of a table
    #[arg(long = "max-spec-bytes", value_name = "N", help_heading = "Limits", global = true)]
    #[arg(default_value_t = DEFAULT.spec_bytes)]
    pub spec_bytes: u64,
    /// Bytes of a certificate file
    #[arg(long = "max-certificate-bytes", value_name = "N", help_heading = "Limits", global = true)]
    #[arg(default_value_t = DEFAULT.certificate_bytes)]
    pub certificate_bytes: u64,
    /// Bytes of memory that a certificate decodes to
    #[arg(long = "max-decoded-bytes", value_name = "N", help_heading = "Limits", global = true)]
    #[arg(default_value_t = DEFAULT.decoded_bytes)]
    pub decoded_bytes: u64,
    /// Depth to which the expressions of a spec or a controller nest
    #[arg(long = "max-nesting", value_name = "N", help_heading = "Limits", global = true)]
    #[arg(default_value_t = DEFAULT.nesting)]
    pub nesting: u64,
    /// Decimal digits of a constant, written or computed
    #[arg(long = "max-digits", value_name = "N", help_heading = "Limits", global = true)]
    #[arg(default_value_t = DEFAULT.digits)]
    pub digits: u64,
    /// Elements of an array or a table, or steps of the generators of one statement
    #[arg(long = "max-elements", value_name = "N", help_heading = "Limits", global = true)]
    #[arg(default_value_t = DEFAULT.elements)]
    pub elements: u64,
    /// Terms of a spec, a controller or a certificate
    #[arg(long = "max-terms", value_name = "N", help_heading = "Limits", global = true)]
    #[arg(default_value_t = DEFAULT.terms)]
    pub terms: u64,
    /// Steps of a certificate's proof
    #[arg(long = "max-steps", value_name = "N", help_heading = "Limits", global = true)]
    #[arg(default_value_t = DEFAULT.steps)]
    pub steps: u64,
    /// Work to read or check one file; a unit is about one literal visited or one word multiplied
    #[arg(long = "max-work", value_name = "N", help_heading = "Limits", global = true)]
    #[arg(default_value_t = DEFAULT.work)]
    pub work: u64,
    /// Tokens of a controller in C, with its headers and all that its macros expand to
    #[arg(long = "max-tokens", value_name = "N", help_heading = "Limits", global = true)]
    #[arg(default_value_t = DEFAULT.tokens)]
    pub tokens: u64,
    /// Turns of a loop in C whose end does not follow from the ranges of its variables
    #[arg(long = "max-unroll", value_name = "N", help_heading = "Limits", global = true)]
    #[arg(default_value_t = DEFAULT.unroll)]
    pub unroll: u64,
}

const DEFAULT: Limits = Limits {
    spec_bytes: 16 << 20,
    certificate_bytes: 64 << 20,
    decoded_bytes: 512 << 20,
    nesting: 100_000,
    digits: 20_000,
    elements: 100_000,
    terms: 4_000_000,
    steps: 8_000_000,
    work: 1_000_000_000,
    tokens: 4_000_000,
    unroll: 32,
};

impl Default for Limits {
    fn default() -> Limits {
        DEFAULT
    }
}

/// One field of [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::spec_bytes`].
    SpecBytes,
    /// [`Limits::certificate_bytes`].
    CertificateBytes,
    /// [`Limits::decoded_bytes`].
    DecodedBytes,
    /// [`Limits::nesting`].
    Nesting,
    /// [`Limits::digits`].
    Digits,
    /// [`Limits::terms`].
    Terms,
    /// [`Limits::steps`].
    Steps,
    /// [`Limits::work`].
    Work,
    /// [`Limits::elements`].
    Elements,
    /// [`Limits::tokens`].
    Tokens,
    /// [`Limits::unroll`].
    Unroll,
}

impl Limit {
    /// The flag that raises the limit.
    pub fn flag(self) -> &'static str {
        match self {
            Limit::SpecBytes => "--max-spec-bytes",
            Limit::CertificateBytes => "--max-certificate-bytes",
            Limit::DecodedBytes => "--max-decoded-bytes",
            Limit::Nesting => "--max-nesting",
            Limit::Digits => "--max-digits",
            Limit::Elements => "--max-elements",
            Limit::Terms => "--max-terms",
            Limit::Steps => "--max-steps",
            Limit::Work => "--max-work",
            Limit::Tokens => "--max-tokens",
            Limit::Unroll => "--max-unroll",
        }
    }

    fn unit(self) -> &'static str {
        match self {
            Limit::SpecBytes | Limit::CertificateBytes => "bytes in a file",
            Limit::DecodedBytes => "bytes once decoded",
            Limit::Nesting => "levels of nesting",
            Limit::Digits => "digits in a constant",
            Limit::Elements => "elements in an array, or steps of generators in a statement",
            Limit::Terms => "terms",
            Limit::Steps => "proof steps",
            Limit::Work => "units of work",
            Limit::Tokens => "tokens in C",
            Limit::Unroll => "turns of a loop",
        }
    }
}

/// A limit was passed. The text names the flag that raises it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("over the limit of {allowed} {}; {} raises it", limit.unit(), limit.flag())]
#[non_exhaustive]
pub struct Exceeded {
    /// Which one.
    pub limit: Limit,
    /// Its value.
    pub allowed: u64,
}

impl Limits {
    /// The same limits, but for one.
    pub fn with(mut self, limit: Limit, allowed: u64) -> Limits {
        *self.slot(limit) = allowed;
        self
    }

    #[inline]
    fn slot(&mut self, limit: Limit) -> &mut u64 {
        match limit {
            Limit::SpecBytes => &mut self.spec_bytes,
            Limit::CertificateBytes => &mut self.certificate_bytes,
            Limit::DecodedBytes => &mut self.decoded_bytes,
            Limit::Nesting => &mut self.nesting,
            Limit::Digits => &mut self.digits,
            Limit::Elements => &mut self.elements,
            Limit::Terms => &mut self.terms,
            Limit::Steps => &mut self.steps,
            Limit::Work => &mut self.work,
            Limit::Tokens => &mut self.tokens,
            Limit::Unroll => &mut self.unroll,
        }
    }

    /// The refusal for having passed `limit`.
    #[inline]
    pub fn exceeded(&self, limit: Limit) -> Exceeded {
        let mut limits = *self;
        Exceeded { limit, allowed: *limits.slot(limit) }
    }

    /// Refuses a `count` above `limit`.
    #[inline]
    pub fn check(&self, limit: Limit, count: u64) -> Result<(), Exceeded> {
        let exceeded = self.exceeded(limit);
        if count > exceeded.allowed { Err(exceeded) } else { Ok(()) }
    }
}

/// Refuses an integer with too many digits. It counts them only if the integer's words leave that open.
pub fn check_digits(value: &Int, limits: &Limits) -> Result<(), Exceeded> {
    // A word holds between 19 and 20 digits, and the last may hold none.
    if value.words() * 20 > limits.digits {
        limits.check(Limit::Digits, (value.words() - 1) * 19)?;
        limits.check(Limit::Digits, value.to_string().trim_start_matches('-').len() as u64)?;
    }
    Ok(())
}
