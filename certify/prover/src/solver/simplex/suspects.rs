//! A set of columns from which the least is taken first.

use super::Column;

#[derive(Default)]
pub struct Suspects {
    words: Vec<u64>,
    /// The words outside this range are 0.
    first: usize,
    end: usize,
}

impl Suspects {
    pub fn make_room(&mut self, columns: usize) {
        self.words.resize(columns.div_ceil(64), 0);
    }

    #[inline]
    pub fn insert(&mut self, column: Column) {
        let word = column / 64;
        self.words[word] |= 1 << (column % 64);
        (self.first, self.end) = (self.first.min(word), self.end.max(word + 1));
    }

    #[inline]
    pub fn remove(&mut self, column: Column) {
        self.words[column / 64] &= !(1 << (column % 64));
    }

    #[inline]
    pub fn least(&mut self) -> Option<Column> {
        while self.first < self.end {
            match self.words[self.first] {
                0 => self.first += 1,
                word => return Some(64 * self.first + word.trailing_zeros() as usize),
            }
        }
        (self.first, self.end) = (usize::MAX, 0);
        None
    }
}
