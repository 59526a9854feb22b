//! Which plots a page gets: each of the first outputs over all the inputs, or over a slice through them.

use super::html::{code, shortened};
use super::plot::{HATCH, Labelled, Plot};
use super::samples::{Sampler, Samples};
use super::slices::{centre, steepest};
use pfns_kernel::{Certificate, Int, Role, Totality};
use pfns_terms::Checked;
use pfns_terms::assignment::listed;
use pfns_terms::circuit::variables;
use pfns_terms::limits::{Limit, Limits};
use pfns_terms::names;
use std::collections::btree_map::{BTreeMap, Entry};

/// The most outputs that are plotted.
const MOST_PLOTS: usize = 6;
/// One try at a plot of all the inputs may take this fraction of the work limit, and one at a slice that fraction.
const WHOLE_SHARE: u64 = 8;
const SLICE_SHARE: u64 = 24;
/// The most characters of the values that slices hold fixed.
const FIXED_WIDTH: usize = 2000;

/// The figures; nothing without inputs. Slices pass through the counterexample, or else through `example`.
pub(super) fn figures(theorem: Checked, example: Option<&[Int]>, limits: &Limits) -> String {
    let share = match variables(&theorem.certificate().statement, Role::Input).count() {
        0 => return String::new(),
        1 | 2 => WHOLE_SHARE,
        _ => SLICE_SHARE,
    };
    let sampler = Sampler::new(theorem, limits.with(Limit::Work, limits.work / share));
    sampler.and_then(|sampler| draw(theorem.certificate(), &sampler, example)).unwrap_or_else(|| {
        "<p class=\"note\">There is no plot: an input's range is empty, or the values take more work than \
         <code>--max-work</code> allows.</p>\n"
            .into()
    })
}

fn draw(certificate: &Certificate, sampler: &Sampler, example: Option<&[Int]>) -> Option<String> {
    let names = names::show_variables(&certificate.statement).into_iter().zip(&certificate.terms);
    let labels: Vec<Labelled> = names.map(|(name, term)| (name, term.sort())).collect();
    let outputs: Vec<_> = variables(&certificate.statement, Role::Output).map(|id| &labels[id.index()]).collect();
    let mut plotted: Vec<_> = outputs.iter().copied().enumerate().take(MOST_PLOTS).map(Some).collect();
    if plotted.is_empty() {
        plotted.push(None);
    }

    let (inputs, mut html) = (sampler.windows.len(), String::new());
    let mut base = vec![Int::ZERO; inputs];
    if inputs > 2 {
        let name;
        (base, name) = match (&certificate.conclusion.totality, example) {
            (Totality::Partial(counterexample), _) => (counterexample.clone(), "the counterexample"),
            (_, Some(example)) => (example.to_vec(), "the first example"),
            _ => (centre(sampler)?, "this input"),
        };
        html += &format!(
            "<p>Each plot is a slice. It varies two inputs that move its output, and holds the others as in \
             {name}: {}.</p>\n",
            code(&shortened(
                &listed(&certificate.statement, &certificate.terms, Role::Input, &base).join(", "),
                FIXED_WIDTH
            ))
        );
    }
    let mut grids: BTreeMap<Vec<usize>, Samples> = BTreeMap::new();
    for output in plotted {
        let varied = match inputs {
            ..=2 => (0..inputs).collect(),
            _ => steepest(sampler, &base, output.map(|output| output.0))?,
        };
        let samples = match grids.entry(varied.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(sampler.grid(&base, &varied)?),
        };
        html += &Plot::new(samples, &labels, output).draw();
    }
    if outputs.len() > MOST_PLOTS {
        html += &format!("<p class=\"note\">These are the first {MOST_PLOTS} of {} outputs.</p>\n", outputs.len());
    }
    Some(html + HATCH)
}
