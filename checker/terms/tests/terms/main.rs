//! The term builder and its arithmetic, against plain machine integers.

mod arithmetic;
mod arrays;
mod builder;

use quickcheck::Gen;

/// From `low` to `high`, both included.
fn between(random: &mut Gen, low: i64, high: i64) -> i64 {
    *random.choose(&(low..=high).collect::<Vec<_>>()).unwrap()
}
