//! Runs seeded mutants of certificates through the decoder and the kernel, and counts what becomes of them.

use clap::Parser;
use pfns_check::format::{decode, decode_chain, is_chain};
use pfns_kernel::{Certificate, ChainTheorem};
use pfns_tests::mutation::{chain, judge, mutant, refute};
use std::{collections::BTreeMap, error::Error, fmt::Write, fs, path::PathBuf};

/// Fails if the kernel accepts a mutant whose claim is false.
#[derive(Parser)]
struct Arguments {
    /// How many mutants to make
    count: u64,
    /// The valid certificates, which take turns
    #[arg(required = true)]
    certificates: Vec<PathBuf>,
    /// The first mutant's seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// A folder for each mutant as SEED.bin, and for verdicts.txt with lines "SEED.bin verified|rejected"
    #[arg(long)]
    out: Option<PathBuf>,
}

/// A valid certificate of either format.
enum Original {
    Single(Certificate),
    Chain(ChainTheorem),
}

/// A mutant's file, and what became of it.
struct Judged {
    file: Vec<u8>,
    outcome: String,
    is_verified: bool,
}

impl Original {
    fn read(bytes: &[u8]) -> Result<Original, Box<dyn Error>> {
        if is_chain(bytes) {
            return Ok(Original::Chain(pfns_kernel::verify_chain(decode_chain(bytes)?, u64::MAX)?));
        }
        let original = pfns_kernel::verify(decode(bytes)?, u64::MAX)?.certificate().clone();
        refute(&original)
            .map_or(Ok(Original::Single(original)), |fault| Err(format!("it is verified, but {fault}").into()))
    }

    fn mutate(&self, seed: u64) -> Result<Judged, String> {
        match self {
            Original::Single(original) => {
                let file = mutant(original, seed);
                let outcome = judge(original, &file)?;
                Ok(Judged { file, outcome: format!("{outcome:?}"), is_verified: outcome.is_verified() })
            }
            Original::Chain(original) => {
                let file = chain::mutant(original.parts().0, seed);
                let is_verified = chain::judge(original, &file)?;
                Ok(Judged {
                    file,
                    outcome: if is_verified { "ChainVerified" } else { "ChainRejected" }.into(),
                    is_verified,
                })
            }
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let Arguments { count, certificates, seed, out } = Arguments::parse();
    let mut originals = Vec::new();
    for path in &certificates {
        let original = fs::read(path).map_err(Box::from).and_then(|bytes| Original::read(&bytes));
        originals.push(original.map_err(|error| format!("{}: {error}", path.display()))?);
    }
    out.as_ref().map(fs::create_dir_all).transpose()?;

    let (mut tally, mut verdicts) = (BTreeMap::new(), String::new());
    for seed in seed..seed + count {
        let judged = originals[seed as usize % originals.len()].mutate(seed);
        let Judged { file, outcome, is_verified } =
            judged.map_err(|fault| format!("mutant {seed} is verified, but {fault}"))?;
        if let Some(folder) = &out {
            fs::write(folder.join(format!("{seed}.bin")), &file)?;
        }
        *tally.entry(outcome).or_insert(0u64) += 1;
        writeln!(verdicts, "{seed}.bin {}", if is_verified { "verified" } else { "rejected" })?;
    }
    out.map(|folder| fs::write(folder.join("verdicts.txt"), verdicts)).transpose()?;
    tally.iter().for_each(|(outcome, count)| println!("{count:>9} {outcome}"));
    Ok(())
}
