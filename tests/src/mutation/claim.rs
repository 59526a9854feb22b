//! Looks for a point at which a certificate's claim is false. It reads no step, and has its own evaluator.

use fastrand::Rng;
use pfns_check::terms::{cone, statement_roots};
use pfns_kernel::*;

/// Inputs and outputs are tried from −`REACH` to `REACH`; outputs also that far around the circuit's.
const REACH: i64 = 12;
/// How many inputs are tried. A box with no more points is tried whole.
const INPUTS: usize = 64;
/// The same for the outputs around each of the two centres.
const OUTPUTS: usize = 32;

/// Which terms a well-formed certificate's claim is made of.
fn claimed(certificate: &Certificate) -> Vec<bool> {
    let circuit = certificate.circuit.iter().map(|equation| equation.value.term().0);
    let variables = (0..certificate.statement.variables.len() as u32).map(TermId);
    let roots = statement_roots(&certificate.statement).chain(circuit).chain(variables);
    cone(&certificate.terms, roots.chain([certificate.realizable.term()]))
}

/// Whether `mutant` makes the claim of the well-formed `original`, term for term.
pub fn same(original: &Certificate, mutant: &Certificate) -> bool {
    let totality = match (&original.conclusion.totality, &mutant.conclusion.totality) {
        (Totality::Total(_), Totality::Total(_)) => true,
        (a, b) => a == b,
    };
    let kept = |(index, used): (usize, bool)| !used || mutant.terms.get(index) == Some(&original.terms[index]);
    totality
        && (&original.statement, &original.circuit, original.realizable)
            == (&mutant.statement, &mutant.circuit, mutant.realizable)
        && claimed(original).into_iter().enumerate().all(kept)
}

/// What is false in the claim of a certificate with well-formed terms, statement and circuit.
pub fn refute(certificate: &Certificate) -> Option<String> {
    let Certificate { statement, realizable, conclusion, .. } = certificate;
    let mut model = Model::new(certificate);
    let variables = 0..statement.variables.len();
    let (inputs, outputs): (Vec<_>, Vec<_>) = variables.partition(|&at| statement.variables[at].role == Role::Input);
    let mut random = Rng::with_seed(0);
    let mut points = model.points(&inputs, INPUTS, &mut random);
    if let Totality::Partial(point) = &conclusion.totality {
        let fits = |(&at, value): (&usize, &Int)| !model.is_bool(at) || [Int::ZERO, Int::ONE].contains(value);
        if point.len() != inputs.len() || !inputs.iter().zip(point).all(fits) {
            return Some("the counterexample is not an input".into());
        }
        points.insert(0, point.clone());
    }
    let offsets = model.points(&outputs, OUTPUTS, &mut random);

    for x in points {
        model.run_circuit(&inputs, &x);
        let (possible, assumed) = (model.holds(*realizable), model.holds(statement.assumptions));
        match &conclusion.totality {
            Totality::Total(_) if !possible => return Some(format!("not total at {x:?}")),
            Totality::Partial(point) if possible && *point == x => return Some(format!("realizable at {x:?}")),
            _ if possible && !model.meets_spec() => return Some(format!("the circuit is wrong at {x:?}")),
            _ if possible && (!assumed || statement.objectives.is_empty()) => continue,
            _ => {}
        }
        let cost = model.cost();
        let computed: Vec<Int> = outputs.iter().map(|&at| model.values[at].clone()).collect();
        for (offset, centred) in offsets.iter().flat_map(|offset| [(offset, true), (offset, false)]) {
            for ((&at, offset), centre) in outputs.iter().zip(offset).zip(&computed) {
                model.values[at] = if centred && !model.is_bool(at) { centre + offset } else { offset.clone() };
            }
            model.evaluate(false);
            if model.meets_spec() && (!possible || model.cost() < cost) {
                return Some(format!("the circuit misses {:?}", &model.values[..statement.variables.len()]));
            }
        }
    }
    None
}

/// The values of the terms that a claim is made of.
struct Model<'a> {
    certificate: &'a Certificate,
    values: Vec<Int>,
    /// The gates of the claim, and whether each belongs to the statement.
    gates: Vec<(usize, bool)>,
}

impl<'a> Model<'a> {
    fn new(certificate: &'a Certificate) -> Self {
        let (claimed, stated) =
            (claimed(certificate), cone(&certificate.terms, statement_roots(&certificate.statement)));
        let gates = (certificate.statement.variables.len()..claimed.len()).filter(|&at| claimed[at]);
        let gates = gates.map(|at| (at, stated[at])).collect();
        Model { certificate, values: vec![Int::ZERO; claimed.len()], gates }
    }

    fn is_bool(&self, variable: usize) -> bool {
        self.certificate.terms[variable] == Term::Variable(Sort::Bool)
    }

    /// At most `count` points of the box over these variables: all of them, or a sample that favours small values.
    fn points(&self, variables: &[usize], count: usize, random: &mut Rng) -> Vec<Vec<Int>> {
        let range = |at: usize, reach: i64| if self.is_bool(at) { 0..=1 } else { -reach..=reach };
        let mut points = vec![vec![]];
        for &at in variables {
            let longer = |point: &Vec<Int>| range(at, REACH).map(|v| [&point[..], &[Int::new(v)]].concat()).collect();
            points = points.iter().flat_map::<Vec<_>, _>(longer).collect();
            if points.len() > count {
                let mut point = |reach| variables.iter().map(|&at| Int::new(random.i64(range(at, reach)))).collect();
                return [1, 3, REACH, REACH].into_iter().cycle().take(count).map(&mut point).collect();
            }
        }
        points
    }

    fn run_circuit(&mut self, inputs: &[usize], x: &[Int]) {
        inputs.iter().zip(x).for_each(|(&at, value)| self.values[at] = value.clone());
        for equation in &self.certificate.circuit {
            self.evaluate(true);
            self.values[equation.variable.index()] = match equation.value {
                Value::Int(id) => self.int(id).clone(),
                Value::Bool(lit) => Int::new(self.holds(lit).into()),
            };
        }
        self.evaluate(true);
    }

    /// Evaluates the statement's gates, or `all` those of the claim.
    fn evaluate(&mut self, all: bool) {
        for &(at, _) in self.gates.iter().filter(|gate| all || gate.1) {
            let total =
                |sum: &Linear| sum.terms.iter().fold(sum.constant.clone(), |s, (t, c)| &s + &(c * self.int(*t)));
            self.values[at] = match &self.certificate.terms[at] {
                Term::Variable(_) => unreachable!("the variables come first"),
                Term::Linear(sum) => total(sum),
                Term::Max(a, b) => self.int(*a).max(self.int(*b)).clone(),
                Term::Min(a, b) => self.int(*a).min(self.int(*b)).clone(),
                Term::Div(a, divisor) => floor(self.int(*a), divisor),
                Term::Ite(condition, a, b) => self.int(if self.holds(*condition) { *a } else { *b }).clone(),
                Term::Le(sum) => Int::new((total(sum) <= Int::ZERO).into()),
                Term::And(lits) => Int::new(lits.iter().all(|&lit| self.holds(lit)).into()),
            };
        }
    }

    fn int(&self, id: TermId) -> &Int {
        &self.values[id.index()]
    }

    fn holds(&self, lit: Lit) -> bool {
        (*self.int(lit.term()) == Int::ZERO) == lit.is_negated()
    }

    fn meets_spec(&self) -> bool {
        !self.holds(self.certificate.statement.assumptions) || self.holds(self.certificate.statement.requirements)
    }

    /// The objectives, each turned so that less is better.
    fn cost(&self) -> Vec<Int> {
        let objectives = self.certificate.statement.objectives.iter();
        objectives.map(|goal| if goal.maximize { -self.int(goal.term) } else { self.int(goal.term).clone() }).collect()
    }
}

/// ⌊a / k⌋ from a division that rounds toward zero.
fn floor(a: &Int, k: &Int) -> Int {
    let rounded = a.small().zip(k.small()).map_or_else(|| (a.big() / k.big()).into(), |(a, k)| Int::new(a / k));
    if &rounded * k > *a { &rounded - &Int::ONE } else { rounded }
}
