//! VSIDS: a heap of the variables that took part in the current query's conflicts, the most active first.

use crate::tuning::DECAY;

const RESCALE_ABOVE: f64 = 1e100;
/// In place of a position: the variable is out of the heap while it has a value.
const ABSENT: u32 = u32::MAX;
/// In place of a position: the variable stays out of the heap until it takes part in a conflict.
const DORMANT: u32 = u32::MAX - 1;

pub(super) struct Order {
    activity: Vec<f64>,
    position: Vec<u32>,
    heap: Vec<u32>,
    /// The variables that are not dormant.
    active: Vec<u32>,
    increment: f64,
}

impl Default for Order {
    fn default() -> Order {
        Order { activity: Vec::new(), position: Vec::new(), heap: Vec::new(), active: Vec::new(), increment: 1.0 }
    }
}

impl Order {
    pub fn add_variable(&mut self) {
        self.activity.push(0.0);
        self.position.push(DORMANT);
    }

    /// Empties the heap, since the new query may not be about its variables. One that returns has its old activity.
    pub fn begin_query(&mut self) {
        self.heap.clear();
        self.active.drain(..).for_each(|var| self.position[var as usize] = DORMANT);
    }

    pub fn bump(&mut self, var: usize) {
        self.activity[var] += self.increment;
        match self.position[var] {
            DORMANT => {
                self.active.push(var as u32);
                self.position[var] = ABSENT;
            }
            ABSENT => {}
            at => self.sift_up(at as usize),
        }
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > RESCALE_ABOVE {
            self.increment /= RESCALE_ABOVE;
            self.activity.iter_mut().for_each(|activity| *activity /= RESCALE_ABOVE);
        }
    }

    /// Offers a variable that has lost its value.
    #[inline]
    pub fn restore(&mut self, var: usize) {
        if self.position[var] == ABSENT {
            self.heap.push(var as u32);
            self.sift_up(self.heap.len() - 1);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let last = self.heap.pop()?;
        let top = self.heap.first().copied().unwrap_or(last);
        if !self.heap.is_empty() {
            self.sift_down(last);
        }
        self.position[top as usize] = ABSENT;
        Some(top as usize)
    }

    fn above(&self, a: u32, b: u32) -> bool {
        self.activity[a as usize] > self.activity[b as usize]
    }

    fn place(&mut self, var: u32, at: usize) {
        self.heap[at] = var;
        self.position[var as usize] = at as u32;
    }

    fn sift_up(&mut self, mut at: usize) {
        let var = self.heap[at];
        while at > 0 && self.above(var, self.heap[(at - 1) / 2]) {
            self.place(self.heap[(at - 1) / 2], at);
            at = (at - 1) / 2;
        }
        self.place(var, at);
    }

    /// Puts `var` in place of the root.
    fn sift_down(&mut self, var: u32) {
        let mut at = 0;
        while 2 * at + 1 < self.heap.len() {
            let left = 2 * at + 1;
            let child =
                left + usize::from(left + 1 < self.heap.len() && self.above(self.heap[left + 1], self.heap[left]));
            if !self.above(self.heap[child], var) {
                break;
            }
            self.place(self.heap[child], at);
            at = child;
        }
        self.place(var, at);
    }
}
