//! Runs seeded mutants of certificates through the decoder and the kernel, and counts what becomes of them.

use clap::Parser;
use pfns_check::format::decode;
use pfns_tests::mutation::{judge, mutant, refute};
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

fn main() -> Result<(), Box<dyn Error>> {
    let Arguments { count, certificates, seed, out } = Arguments::parse();
    let mut originals = Vec::new();
    for path in &certificates {
        let original = decode(&fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?)?;
        let original = pfns_kernel::verify(original, u64::MAX)?.certificate().clone();
        if let Some(fault) = refute(&original) {
            return Err(format!("{} is verified, but {fault}", path.display()).into());
        }
        originals.push(original);
    }
    out.as_ref().map(fs::create_dir_all).transpose()?;

    let (mut tally, mut verdicts) = (BTreeMap::new(), String::new());
    for seed in seed..seed + count {
        let original = &originals[seed as usize % originals.len()];
        let file = mutant(original, seed);
        if let Some(folder) = &out {
            fs::write(folder.join(format!("{seed}.bin")), &file)?;
        }
        let outcome = judge(original, &file).map_err(|fault| format!("mutant {seed} is verified, but {fault}"))?;
        *tally.entry(outcome).or_insert(0u64) += 1;
        writeln!(verdicts, "{seed}.bin {}", if outcome.is_verified() { "verified" } else { "rejected" })?;
    }
    out.map(|folder| fs::write(folder.join("verdicts.txt"), verdicts)).transpose()?;
    tally.iter().for_each(|(outcome, count)| println!("{count:>9} {outcome:?}"));
    Ok(())
}
