//! Arrays are found again in the names of their elements, and nowhere else.

use pfns_kernel::{Int, Lit, Role, Sort, Statement, Term, Variable};
use pfns_terms::arrays::declarations;
use pfns_terms::assignment::listed;

/// Inputs with these names. One that starts with `?` is a Boolean, and one that starts with `>` an output.
fn statement(names: &str) -> (Statement, Vec<Term>) {
    let variable = |name: &str| Variable {
        name: name.trim_start_matches(['?', '>']).into(),
        role: if name.starts_with('>') { Role::Output } else { Role::Input },
        parameters: Vec::new(),
    };
    let term = |name: &str| Term::Variable(if name.starts_with('?') { Sort::Bool } else { Sort::Int });
    let variables = names.split(' ').map(variable).collect();
    let statement = Statement { variables, assumptions: Lit(0), requirements: Lit(0), objectives: Vec::new() };
    (statement, names.split(' ').map(term).collect())
}

#[test]
fn a_complete_run_is_an_array_and_shows_as_a_list() {
    let (statement, terms) = statement("n a[0] ?b[0] ?b[1] m[0][0] m[0][1] m[1][0] m[1][1] m[2][0] m[2][1] >y[0]");
    let values = [7, 8, 0, 1, 1, 2, 3, 4, 5, 6].map(Int::new);
    let equations = ["n = 7", "a = [8]", "b = [false, true]", "m = [[1, 2], [3, 4], [5, 6]]"];
    assert_eq!(listed(&statement, &terms, Role::Input, &values), equations);
    let dimensions: Vec<String> = declarations(&statement, &terms).iter().map(|found| found.dimensions()).collect();
    assert_eq!(dimensions, ["", "[1]", "[2]", "[3][2]", "[1]"]);
}

#[test]
fn any_other_run_is_single_variables() {
    let runs = [
        "x[1]",
        "x[0] x[2]",
        "x[1] x[0]",
        "x[0] y x[1]",
        "x[0] x[1] x",
        "x y x[0]",
        "x[0] ?x[1]",
        "x[0] >x[1]",
        "x[0] x[0][1]",
        "x[0][0] x[1][0] x[0][1] x[1][1]",
        "x[0][0] x[0][1] x[0][2] x[1][1]",
        "x[00] y[+0] z[-0] w[] [0]",
        "x[4294967295][4294967295][4294967295]",
        "x[0][0][0][0][0][0][0][0][0]",
    ];
    for names in runs {
        let (statement, terms) = statement(names);
        let found: Vec<_> = declarations(&statement, &terms).into_iter().map(|one| (one.name, one.shape)).collect();
        let single: Vec<_> = statement.variables.iter().map(|variable| (variable.name.as_str(), vec![])).collect();
        assert_eq!(found, single);
    }
}
