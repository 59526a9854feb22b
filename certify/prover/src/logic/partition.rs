//! Union-find.

/// The numbers below some size, in disjoint groups.
pub struct Partition {
    parents: Vec<usize>,
}

impl Partition {
    /// The numbers below `size`, each on its own.
    pub fn new(size: usize) -> Partition {
        Partition { parents: (0..size).collect() }
    }

    /// The least member of the group.
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Merges the groups of two numbers.
    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b);
    }
}
