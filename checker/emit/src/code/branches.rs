//! Finds the gates that are needed on one side of a condition only, where skipping them is worth a branch.

use super::gates::{Gate, Node, needed};
use super::tuning::{BRANCH_DEPTH, BRANCH_WORK};
use pfns_kernel::{Lit, TermId};
use rustc_hash::{FxHashMap, FxHashSet};

/// One side of a condition, within another such side. The first is the whole function.
#[derive(Default)]
struct Side {
    outer: usize,
    condition: Option<Lit>,
    depth: usize,
    /// The operations in it, and in the sides within it.
    work: usize,
}

/// The gates that stand under branches.
#[derive(Default)]
pub(super) struct Branches {
    guards: FxHashMap<TermId, Vec<Lit>>,
    tested: FxHashSet<TermId>,
}

impl Branches {
    pub fn new(nodes: &[Node], roots: &[TermId]) -> Branches {
        let mut sides = vec![Side::default()];
        let mut positions: FxHashMap<(usize, Lit), usize> = FxHashMap::default();
        // The innermost side that holds every use of a gate.
        let mut homes: FxHashMap<TermId, usize> = roots.iter().map(|&root| (root, 0)).collect();
        for id in needed(nodes, roots).into_iter().rev() {
            let (gate, home) = (&nodes[id.index()].gate, homes[&id]);
            sides[home].work += gate.work();
            for (position, operand) in gate.operands().into_iter().enumerate() {
                let mut side = home;
                if let Gate::Ite(condition, ..) = gate
                    && position > 0
                    && sides[home].depth < BRANCH_DEPTH
                {
                    let condition = condition.xor(position == 2);
                    side = *positions.entry((home, condition)).or_insert_with(|| {
                        sides.push(Side {
                            outer: home,
                            condition: Some(condition),
                            depth: sides[home].depth + 1,
                            work: 0,
                        });
                        sides.len() - 1
                    });
                }
                homes.entry(operand).and_modify(|old| *old = common(&sides, *old, side)).or_insert(side);
            }
        }
        for side in (1..sides.len()).rev() {
            let Side { outer, work, .. } = sides[side];
            sides[outer].work += work;
        }
        let mut paths: Vec<Vec<Lit>> = vec![Vec::new()];
        for side in &sides[1..] {
            let own = side.condition.filter(|_| side.work >= BRANCH_WORK);
            paths.push(paths[side.outer].iter().copied().chain(own).collect());
        }
        let guarded = homes.into_iter().filter(|(_, home)| !paths[*home].is_empty());
        Branches {
            guards: guarded.map(|(id, home)| (id, paths[home].clone())).collect(),
            tested: paths.iter().filter_map(|path| path.last()).map(|lit| lit.term()).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.guards.is_empty()
    }

    /// The conditions under which a gate is computed, the outermost first.
    pub fn guard(&self, id: TermId) -> &[Lit] {
        self.guards.get(&id).map_or(&[], Vec::as_slice)
    }

    /// Whether a branch tests this gate, so that it must be computed before both sides.
    pub fn tests(&self, id: TermId) -> bool {
        self.tested.contains(&id)
    }
}

/// The innermost side that holds two sides. An inner side has the later position.
fn common(sides: &[Side], mut a: usize, mut b: usize) -> usize {
    while a != b {
        (a, b) = (a.min(b), sides[a.max(b)].outer);
    }
    a
}
