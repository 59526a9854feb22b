//! What the next link shows: a bound on a quantifier, an implication, or a circuit.

use super::table::{Bounds, Images, Table, exactly};
use crate::{Cause, Certificate, Chain, Lit, Role, Statement, TermId, Totality, Value, context::require};

/// A chain whose links are verified, and the table in which they are compared.
pub(super) struct Joiner<'a> {
    pub chain: &'a Chain,
    pub table: Table,
    /// Each of the question's variables, as itself.
    pub variables: Images,
    /// The position of the link that is being joined. It moves on once that link has been found to fit.
    pub at: usize,
}

/// A statement, as the table has it.
pub(super) struct Goal {
    pub assumptions: Lit,
    pub requirements: Bounds,
    /// Whether each is to be maximized, and its term.
    pub objectives: Vec<(bool, Lit)>,
}

/// The variables of a statement that are inputs, or else the others.
pub(super) fn variables(statement: &Statement, inputs: bool) -> Vec<TermId> {
    let all = (0..).map(TermId).zip(&statement.variables);
    all.filter(|(_, variable)| (variable.role == Role::Input) == inputs).map(|(id, _)| id).collect()
}

impl<'a> Joiner<'a> {
    pub fn goal(&self, images: &Images, statement: &Statement) -> Result<Goal, Cause> {
        let int = |id| self.table.exact(images, Value::Int(id));
        Ok(Goal {
            assumptions: self.table.exact(images, Value::Bool(statement.assumptions))?,
            requirements: self.table.bounds(images, Value::Bool(statement.requirements))?,
            objectives: statement
                .objectives
                .iter()
                .map(|o| Ok((o.maximize, int(o.term)?)))
                .collect::<Result<_, _>>()?,
        })
    }

    /// The current link, with its statement, which is exact, and its realizable followed by its circuit's literals.
    fn link(&mut self) -> Result<(&'a Certificate, Goal, Vec<Lit>), Cause> {
        let link = self.chain.links.get(self.at).ok_or(Cause::Malformed("it is missing"))?;
        let images = self.table.import(&link.terms, &self.variables)?;
        let computed = [link.realizable].into_iter().chain(link.circuit.iter().flat_map(|equation| equation.literals));
        let computed = computed.map(|lit| self.table.exact(&images, Value::Bool(lit))).collect::<Result<_, _>>()?;
        Ok((link, self.goal(&images, &link.statement)?, computed))
    }

    fn fits(&mut self, condition: bool, fault: &'static str) -> Result<(), Cause> {
        require(condition, Cause::Malformed(fault)).map(|()| self.at += 1)
    }

    /// Bounds ∃ `bound`. `body`, by so many links.
    ///
    /// Under a link's assumptions A, ∃y R is its realizable r. So if R implies the body, A ∧ r implies the block.
    /// And if the body implies R, the block implies ¬(A ∧ ¬r).
    pub fn exists(&mut self, bound: &[TermId], body: Bounds, links: u32) -> Result<Bounds, Cause> {
        let (mut not_shown, mut not_denied) = (Vec::new(), Vec::new());
        for _ in 0..links {
            let (link, Goal { assumptions, requirements, .. }, computed) = self.link()?;
            require(variables(&link.statement, false) == bound, Cause::Malformed("it binds other variables"))?;
            let (shows, denies) = (requirements.lower == body.lower, requirements.upper == body.upper);
            self.fits(shows || denies, "it is about another formula")?;
            not_shown.extend(Some(!self.table.and(vec![assumptions, computed[0]])?).filter(|_| shows));
            not_denied.extend(Some(!self.table.and(vec![assumptions, !computed[0]])?).filter(|_| denies));
        }
        Ok(Bounds { lower: !self.table.and(not_shown)?, upper: self.table.and(not_denied)? })
    }

    /// Checks that the link shows ⋀ `premises` ⇒ `goal`: it is total, and has no outputs.
    pub fn implies(&mut self, premises: Vec<Lit>, goal: Lit) -> Result<(), Cause> {
        let (link, own, _) = self.link()?;
        let same = [own.assumptions, own.requirements.lower] == [self.table.and(premises)?, goal];
        self.fits(same && is_total(link) && link.circuit.is_empty(), "it does not show the implication that is due")
    }

    /// Checks a circuit for the question's variables, and gives the position of its link.
    ///
    /// Outputs that meet the requirements meet their upper bound, so a link for that misses none, and none is better.
    /// A second link confirms that the circuit's own outputs meet the lower bound, and so the requirements.
    pub fn circuit(&mut self, goal: &Goal, total: bool) -> Result<usize, Cause> {
        let ((link, own, computed), at) = (self.link()?, self.at);
        let same = link.statement.variables == self.chain.question.statement.variables
            && [own.assumptions, own.requirements.upper] == [goal.assumptions, goal.requirements.upper];
        require(is_total(link) || !total, Cause::Malformed("outputs do not always exist"))?;
        self.fits(same && own.objectives == goal.objectives, "it is about another spec")?;
        if goal.requirements != exactly(goal.requirements.upper) {
            self.implies([computed, vec![goal.assumptions]].concat(), goal.requirements.lower)?;
        }
        Ok(at)
    }
}

fn is_total(link: &Certificate) -> bool {
    matches!(link.conclusion.totality, Totality::Total(_))
}
