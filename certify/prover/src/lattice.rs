//! Unimodular changes of integer unknowns: echelon form for equalities, and LLL reduction for thin polyhedra.

use crate::error::Result;
use crate::meter::Meter;
use pfns_kernel::Int;
use pfns_terms::IntExt;
use std::ops::Range;

/// A matrix A·U over new unknowns z, where the old ones are x = U·z and U is unimodular.
pub struct Lattice {
    /// For each new unknown, its coefficient in each row.
    pub columns: Vec<Vec<Int>>,
    /// For each new unknown, its coefficient in each old one: the columns of U.
    pub images: Vec<Vec<Int>>,
    /// Each new unknown as a combination of the old ones: the rows of U⁻¹.
    pub forms: Vec<Vec<Int>>,
}

/// The integer nearest to a / b, for b ≠ 0.
pub fn nearest(a: &Int, b: &Int) -> Int {
    let (a, b) = if b.is_negative() { (-a, -b) } else { (a.clone(), b.clone()) };
    (&(&a + &a) + &b).div_floor(&(&b + &b))
}

/// The inner product.
pub fn dot(a: &[Int], b: &[Int]) -> Int {
    a.iter().zip(b).fold(Int::ZERO, |sum, (a, b)| &sum + &(a * b))
}

/// vectors[target] += factor · vectors[source].
fn add_multiple(vectors: &mut [Vec<Int>], target: usize, factor: &Int, source: usize) {
    let [target, source] = vectors.get_disjoint_mut([target, source]).expect("two vectors");
    for (sum, entry) in target.iter_mut().zip(source).filter(|(_, entry)| !entry.is_zero()) {
        *sum = &*sum + &(factor * entry);
    }
}

impl Lattice {
    /// The matrix with these columns, and U the identity.
    pub fn new(columns: Vec<Vec<Int>>) -> Lattice {
        let unit = |i| (0..columns.len()).map(|j| Int::new((i == j).into())).collect();
        let identity: Vec<Vec<Int>> = (0..columns.len()).map(unit).collect();
        Lattice { columns, images: identity.clone(), forms: identity }
    }

    /// Takes `factor` times column `source` from column `target`.
    fn subtract(&mut self, target: usize, factor: &Int, source: usize, meter: &mut Meter) -> Result<()> {
        add_multiple(&mut self.columns, target, &-factor, source);
        add_multiple(&mut self.images, target, &-factor, source);
        add_multiple(&mut self.forms, source, factor, target);
        meter.spend((self.columns[target].len() + 2 * self.columns.len()) * factor.words() as usize / 4)
    }

    fn swap(&mut self, a: usize, b: usize) {
        self.columns.swap(a, b);
        self.images.swap(a, b);
        self.forms.swap(a, b);
    }

    /// Clears `row` in the first `free` columns, except perhaps the last of them. Gives the number that are clear.
    pub fn isolate(&mut self, row: usize, free: usize, meter: &mut Meter) -> Result<usize> {
        loop {
            let used: Vec<usize> = (0..free).filter(|&column| !self.columns[column][row].is_zero()).collect();
            let Some(&least) = used.iter().min_by_key(|&&column| self.columns[column][row].abs()) else {
                return Ok(free);
            };
            if used.len() == 1 {
                self.swap(least, free - 1);
                return Ok(free - 1);
            }
            for column in used.into_iter().filter(|&column| column != least) {
                self.subtract(column, &nearest(&self.columns[column][row], &self.columns[least][row]), least, meter)?;
            }
        }
    }

    /// LLL-reduces the columns of `block`, with each row scaled by its weight. They must be independent when so scaled.
    ///
    /// This is the integral algorithm of de Weger: `volume[i]` is the Gram determinant of the first i columns, and
    /// `lambda[k][j]` is `volume[j + 1]` times the Gram–Schmidt coefficient.
    pub fn reduce(&mut self, block: Range<usize>, weights: &[Int], meter: &mut Meter) -> Result<()> {
        let (first, n) = (block.start, block.len());
        let scaled: Vec<Vec<Int>> =
            self.columns[block].iter().map(|column| column.iter().zip(weights).map(|(c, w)| c * w).collect()).collect();
        let (mut volume, mut lambda) = (vec![Int::ONE; n + 1], vec![vec![Int::ZERO; n]; n]);
        for k in 0..n {
            for j in 0..=k {
                let mut u = dot(&scaled[k], &scaled[j]);
                for i in 0..j {
                    u = (&(&volume[i + 1] * &u) - &(&lambda[k][i] * &lambda[j][i])).div_floor(&volume[i]);
                }
                meter.spend(weights.len() + 8 * j * u.words() as usize)?;
                if j < k { lambda[k][j] = u } else { volume[k + 1] = u }
            }
        }
        let mut k = 1;
        while k < n {
            meter.spend(8 * n * volume[k].words() as usize)?;
            for j in (0..k).rev() {
                let factor = nearest(&lambda[k][j], &volume[j + 1]);
                if !factor.is_zero() {
                    self.subtract(first + k, &factor, first + j, meter)?;
                    add_multiple(&mut lambda, k, &-&factor, j);
                    lambda[k][j] = &lambda[k][j] - &(&factor * &volume[j + 1]);
                }
            }
            let mu = lambda[k][k - 1].clone();
            let swapped = &(&volume[k + 1] * &volume[k - 1]) + &(&mu * &mu);
            if &swapped * &Int::new(4) >= &(&volume[k] * &volume[k]) * &Int::new(3) {
                k += 1;
                continue;
            }
            self.swap(first + k, first + k - 1);
            lambda.swap(k, k - 1);
            (lambda[k][k - 1], lambda[k - 1][k - 1]) = (mu.clone(), Int::ZERO);
            let shorter = swapped.div_floor(&volume[k]);
            for row in &mut lambda[k + 1..] {
                let old = row[k].clone();
                row[k] = (&(&volume[k + 1] * &row[k - 1]) - &(&mu * &old)).div_floor(&volume[k]);
                row[k - 1] = (&(&shorter * &old) + &(&mu * &row[k])).div_floor(&volume[k + 1]);
            }
            volume[k] = shorter;
            k = (k - 1).max(1);
        }
        Ok(())
    }
}
