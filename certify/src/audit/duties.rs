//! What the checker's claim will ask of a step in C, said before there is an invariant to claim it in.

use super::explain::Subject;
use crate::games::audit::Duties;
use pfns_check::spec::controller::keeps_state;
use pfns_kernel::{Lit, Memory, TermId, Value};
use pfns_terms::Builder;

/// `terms` must continue the subject's.
pub(super) fn of_step(subject: &Subject, memories: &[Memory], terms: &mut Builder) -> Duties {
    let execution = &subject.reading.execution;
    let always: Vec<Lit> = execution.obligations.iter().map(|obligation| obligation.lit).collect();
    let (mut answered, mut of_init) = (Vec::new(), Vec::new());
    for memory in memories.iter().filter(|_| keeps_state(&subject.reading, memories)) {
        answered.push(writes(terms, &execution.next, memory.variable, memory.next));
        if execution.status.is_some() {
            of_init.push(writes(terms, &execution.initial, memory.variable, memory.initial));
        }
    }
    let Some(status) = execution.status else {
        return Duties { inside: terms.and([always, answered].concat()), outside: terms.constant(true) };
    };
    answered.push(status.ok);
    let excused = if status.admits_overflow { status.overflow } else { terms.constant(false) };
    let [inside, outside] = [terms.and(answered), status.outside_assumptions].map(|says| {
        let right = terms.or(vec![excused, says]);
        let all = terms.and([&always[..], &[right]].concat());
        let of_call = terms.implies(status.fits, all);
        terms.and([&of_init[..], &[of_call]].concat())
    });
    Duties { inside, outside }
}

/// That a memory is among those `written`, with the value that is `due`.
fn writes(terms: &mut Builder, written: &[(TermId, Value)], memory: TermId, due: Value) -> Lit {
    match (written.iter().find(|own| own.0 == memory).map(|own| own.1), due) {
        (Some(Value::Int(own)), Value::Int(due)) => terms.eq(&terms.form(own), &terms.form(due)),
        (Some(Value::Bool(own)), Value::Bool(due)) => terms.iff(own, due),
        _ => terms.constant(false),
    }
}
