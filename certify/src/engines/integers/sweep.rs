//! Moves a solution down an axis to the nearest threshold. No atom that the formula relies on changes on the way.

use super::boundary::Axis;
use super::branch::Branch;
use crate::analysis::polarity::{Claim, Polarity, Switch};
use crate::engines::Problem;
use crate::engines::lemmas::unbeaten;
use crate::engines::query::Query;
use crate::engines::transport::Transport;
use crate::error::Result;
use crate::tuning::{ATOM_PIECES, LOCAL_QUERY_WORK};
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_prover::logic::{conjuncts, operands, postorder};
use pfns_prover::{Lemma, Proof};
use pfns_terms::{Builder, LinearExt};
use rustc_hash::FxHashSet;

/// The thresholds at which a falling position can break a problem's formula, or raise its costs by a step.
#[derive(Clone)]
pub(super) struct Sweep<'a> {
    pub axis: Axis<'a>,
    /// The atoms that a fall can break, each with its thresholds.
    atoms: Vec<(Lit, Vec<Linear>)>,
    /// The thresholds of conjuncts, which every solution has passed.
    pub floors: Vec<Linear>,
    /// The others, each once.
    pub thresholds: Vec<Linear>,
    /// For each cost, the summands that change without a step.
    pub smooth: Vec<Linear>,
}

/// The greatest of some thresholds that the position has passed, as a term over the output.
struct Landing {
    at: Linear,
    /// base ≤ position ⇒ at ≤ position.
    below: Lemma,
    /// base ≤ at.
    above: Lemma,
    /// For each threshold t: t ≤ position ⇒ t ≤ at.
    passed: Vec<Lemma>,
    /// Together: `at` is the base or one of the thresholds.
    among: Vec<Lemma>,
}

/// The linear forms that a sum is made of by `min`, `max` and switches on the inputs, if they are few.
pub(super) fn pieces(terms: &Builder, polarity: &Polarity, sum: &Linear) -> Option<Vec<Linear>> {
    let (mut pending, mut found) = (vec![sum.clone()], Vec::new());
    while let Some(sum) = pending.pop() {
        match sum.terms.iter().rfind(|entry| polarity.is_open(entry.0) && !polarity.is_moving(entry.0)) {
            None => found.push(sum),
            Some((gate, coefficient)) => {
                let (Term::Max(a, b) | Term::Min(a, b) | Term::Ite(_, a, b)) = terms[*gate] else { return None };
                pending.extend([a, b].map(|operand| sum.without(*gate).add_scaled(coefficient, &terms.form(operand))));
            }
        }
        if found.len() + pending.len() > ATOM_PIECES {
            return None;
        }
    }
    Some(found)
}

/// The gates below `roots` that depend on the output.
pub(super) fn moving_gates(
    terms: &Builder,
    polarity: &Polarity,
    roots: impl IntoIterator<Item = TermId>,
) -> Vec<TermId> {
    postorder(terms, roots, |id| !polarity.is_open(id) || polarity.is_moving(id), |_| false)
}

impl<'a> Sweep<'a> {
    /// `None` if the output bears on the formula other than through comparisons.
    pub fn new(terms: &mut Builder, problem: &Problem, axis: Axis<'a>) -> Option<Sweep<'a>> {
        let (polarity, mut stepped) = (axis.polarity, FxHashSet::default());
        for id in moving_gates(terms, polarity, problem.roots()) {
            let steps = polarity.switch(id).is_some_and(|switch| switch != Switch::Extreme);
            if steps || operands(terms, id).any(|operand| stepped.contains(&operand)) {
                stepped.insert(id);
            }
        }
        let (mut goals, mut smooth) = (vec![Claim::Keeps(problem.formula)], Vec::new());
        for cost in &problem.costs {
            let (steps, rest) = cost.terms.iter().cloned().partition(|entry| stepped.contains(&entry.0));
            goals.extend(polarity.of_sum(&Linear { terms: steps, constant: Int::ZERO }, false));
            smooth.push(Linear { terms: rest, constant: cost.constant.clone() });
        }
        let is_atom = |terms: &Builder, claim: Claim| {
            matches!(terms[claim.term()], Term::Le(_)) && !stepped.contains(&claim.term())
        };
        let top: FxHashSet<Lit> = conjuncts(terms, problem.formula).into_iter().collect();
        let mut sweep = Sweep { axis, atoms: Vec::new(), floors: Vec::new(), thresholds: Vec::new(), smooth };
        for claim in polarity.plan(terms, &goals, |claim| is_atom(terms, claim)) {
            match claim {
                _ if !(is_atom(terms, claim) || polarity.is_moving(claim.term()))
                    || axis.survive_fall(terms, &[claim]) => {}
                Claim::Keeps(lit) => sweep.add(terms, lit, top.contains(&lit))?,
                _ => return None,
            }
        }
        let mut seen: FxHashSet<Linear> = sweep.floors.iter().cloned().collect();
        sweep.thresholds.retain(|threshold| seen.insert(threshold.clone()));
        Some(sweep)
    }

    fn add(&mut self, terms: &mut Builder, lit: Lit, is_conjunct: bool) -> Option<()> {
        let pieces = pieces(terms, self.axis.polarity, &terms.as_inequality(lit)?)?;
        let own: Vec<Linear> = pieces.iter().filter_map(|piece| self.axis.threshold(terms, piece)).collect();
        let list = if is_conjunct && pieces.len() == 1 { &mut self.floors } else { &mut self.thresholds };
        list.extend(own.iter().cloned());
        self.atoms.push((lit, own));
        Some(())
    }

    /// Counts the thresholds as floors: the caller's base is above them all.
    pub fn merged(mut self) -> Sweep<'a> {
        self.floors.append(&mut self.thresholds);
        self
    }

    /// The greatest of the floors and `least`, and the gates that take it.
    pub fn base(&self, terms: &mut Builder, least: Option<&Linear>) -> Option<(Linear, Vec<Linear>)> {
        let mut all = self.floors.iter().chain(least).cloned();
        let mut chain = vec![all.next()?];
        for floor in all {
            chain.push(self.axis.further(terms, chain[chain.len() - 1].clone(), floor));
        }
        Some((chain[chain.len() - 1].clone(), chain.split_off(1)))
    }

    /// Whether the smooth parts of the costs are no worse after a fall, by polarity alone.
    pub fn is_downhill(&self, terms: &Builder) -> bool {
        self.smooth.iter().all(|part| self.axis.survive_fall(terms, &self.axis.polarity.of_sum(part, false)))
    }

    /// Branches, and lemmas that one of them dominates each solution from the base up. The base is above the floors,
    /// by the gates of `chain`. `None` if the costs can rise on the way down to it.
    pub fn run(
        &self,
        proof: &mut Proof,
        problem: &Problem,
        base: &Linear,
        chain: &[Linear],
    ) -> Result<Option<(Vec<Branch>, Lemma)>> {
        let (axis, position) = (self.axis, self.axis.position());
        let landing = self.land(proof, base)?;
        let side = proof.terms.le(base, &position);
        let mut transport = self.descend(proof, &landing, side, chain)?;
        let Some(cheaper) = self.cheaper(proof, problem, &mut transport, &landing, side, chain)? else {
            return Ok(None);
        };
        let (kept, [_, landed]) = (transport.keeps(proof, problem.formula)?, transport.lits(proof, problem.formula));

        let (mut branches, mut lemmas) = (Vec::new(), Vec::new());
        let premises = [problem.context, problem.formula, side];
        for candidate in [base].into_iter().chain(&self.thresholds) {
            let branch = Branch::at(proof, problem, axis.polarity, &axis.orient(candidate))?;
            let hit = proof.terms.eq(&landing.at, candidate);
            let mut transport = axis.transport(proof, [&landing.at, candidate], &[hit]);
            let mut links = vec![transport.keeps(proof, problem.formula)?];
            for cost in &problem.costs {
                links.push(transport.lowers(proof, cost)?);
            }
            let query = Query::new(&links).with([&kept, &cheaper]).hide(premises).hide([landed, branch.offer.guard]);
            lemmas.push(query.prove(proof, &[&premises[..], &[hit]].concat(), branch.inside)?);
            branches.push(branch);
        }
        let insides: Vec<Lit> = branches.iter().map(|branch| branch.inside).collect();
        let opaque: Vec<TermId> = insides.iter().chain(&premises).map(|lit| lit.term()).collect();
        let some = proof.terms.or(insides);
        let lemma = proof.deduce(&Vec::from_iter(lemmas.iter().chain(&landing.among)), &premises, some, &opaque)?;
        Ok(Some((branches, lemma)))
    }

    fn land(&self, proof: &mut Proof, base: &Linear) -> Result<Landing> {
        let (position, terms) = (self.axis.position(), &mut proof.terms);
        let mut chain = vec![base.clone()];
        for threshold in &self.thresholds {
            let last = chain[chain.len() - 1].clone();
            let between = vec![terms.le(&last, threshold), terms.le(threshold, &position)];
            let takes = terms.and(between);
            chain.push(terms.ite(takes, threshold.clone(), last));
        }
        let (at, side) = (chain[chain.len() - 1].clone(), terms.le(base, &position));
        let mut below = proof.excluded_middle(side);
        for link in &chain[1..] {
            let goal = proof.terms.le(link, &position);
            below = Query::new([&below]).open([link]).prove(proof, &[side], goal)?;
        }
        // From the end backward: each link is at most `at`; if it is `at`, so is its threshold or the link before.
        let (mut above, mut passed, mut among) = (proof.truth(), Vec::new(), Vec::new());
        for (pair, threshold) in chain.windows(2).zip(&self.thresholds).rev() {
            let (query, terms) = (Query::new([&above]).open([&pair[1]]), &mut proof.terms);
            let [reached, kept] = [&position, &at].map(|end| terms.le(threshold, end));
            let [earlier, later, hit] = [&pair[0], &pair[1], threshold].map(|link| terms.eq(&at, link));
            let goal = terms.le(&pair[0], &at);
            passed.push(query.prove(proof, &[reached], kept)?);
            among.push(query.prove(proof, &[later, !hit], earlier)?);
            above = query.prove(proof, &[], goal)?;
        }
        passed.reverse();
        Ok(Landing { at, below, above, passed, among })
    }

    /// The transport from the position to the landing, whose only premise is `side`.
    fn descend(&self, proof: &mut Proof, landing: &Landing, side: Lit, chain: &[Linear]) -> Result<Transport<'a>> {
        let (axis, position) = (self.axis, self.axis.position());
        let mut transport = axis.transport(proof, [&position, &landing.at], &[side]);
        let goal = proof.terms.le(&landing.at, &position);
        transport.assume(proof, goal, &landing.below)?;
        for (lit, own) in &self.atoms {
            let [before, after] = transport.lits(proof, *lit);
            let mut gates = moving_gates(&proof.terms, axis.polarity, [lit.term()]);
            gates.retain(|&id| matches!(proof.terms[id], Term::Max(..) | Term::Min(..) | Term::Ite(..)));
            let images: Vec<Linear> = gates.iter().flat_map(|&id| transport.images(proof, &Linear::term(id))).collect();
            let mut query = Query::new([&landing.below, &landing.above]).open(&images).open(own);
            for threshold in own {
                query = match self.thresholds.iter().position(|other| other == threshold) {
                    Some(at) => query.with([&landing.passed[at]]),
                    None => query.open(chain).open(&self.floors),
                };
            }
            let lemma = query.prove(proof, &[side, before], after)?;
            transport.grant(proof, *lit, &lemma)?;
        }
        Ok(transport)
    }

    /// The lemma that the landing costs no more than the position.
    fn cheaper(
        &self,
        proof: &mut Proof,
        problem: &Problem,
        transport: &mut Transport,
        landing: &Landing,
        side: Lit,
        chain: &[Linear],
    ) -> Result<Option<Lemma>> {
        let (mut lemmas, mut after, mut open) = (Vec::new(), Vec::new(), Vec::new());
        for (cost, smooth) in problem.costs.iter().zip(&self.smooth) {
            after.push(transport.images(proof, cost)[1].clone());
            if self.axis.survive_fall(&proof.terms, &self.axis.polarity.of_sum(smooth, false)) {
                lemmas.push(transport.lowers(proof, cost)?);
                continue;
            }
            lemmas.push(transport.lowers(proof, &cost.minus(smooth))?);
            for gate in moving_gates(&proof.terms, self.axis.polarity, smooth.terms.iter().map(|entry| entry.0)) {
                if proof.terms[gate].sort() == pfns_kernel::Sort::Int {
                    open.extend(transport.images(proof, &proof.terms.form(gate)));
                }
            }
        }
        let goal = unbeaten(&mut proof.terms, &after, &problem.costs);
        let query = Query::new(&lemmas).with([&landing.below, &landing.above]).open(&open).open(chain);
        query.hide([problem.context]).attempt(proof, LOCAL_QUERY_WORK, &[problem.context, side], goal)
    }
}
