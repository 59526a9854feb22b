//! Writes a certificate and says what it proves.

use super::arguments::{Common, Destination};
use super::failure::{Failure, NO};
use super::{explain, print};
use crate::{Certified, CertifiedChain, Diagnosis, Error, PartStats};
use pfns_check::spec::controller::Coverage;
use pfns_check::spec::{Spec, Trials};
use pfns_check::{Checked, Verdict, emit, names, output, warnings};
use std::time::{Duration, Instant};

/// The time that a diagnosis gets even if synthesis has used up the limit.
const LEAST_DIAGNOSIS_TIME: Duration = Duration::from_millis(250);

/// A certificate of either format that has a circuit.
#[derive(Clone, Copy)]
pub struct Product<'a> {
    pub theorem: Checked<'a>,
    pub bytes: &'a [u8],
    pub parts: &'a [PartStats],
    pub checking: Duration,
}

impl<'a> From<&'a Certified> for Product<'a> {
    fn from(Certified { theorem, bytes, parts, checking, .. }: &'a Certified) -> Product<'a> {
        Product { theorem: theorem.into(), bytes, parts, checking: *checking }
    }
}

impl<'a> TryFrom<&'a CertifiedChain> for Product<'a> {
    type Error = Error;

    fn try_from(CertifiedChain { theorem, bytes, parts, checking, .. }: &'a CertifiedChain) -> Result<Self, Error> {
        let theorem = Checked::of_chain(theorem).ok_or_else(|| Error::Internal("the chain has no circuit".into()))?;
        Ok(Product { theorem, bytes, parts, checking: *checking })
    }
}

/// A certificate, and the run that made it.
pub struct Delivery<'a> {
    pub spec: &'a Spec,
    pub certified: Product<'a>,
    /// The result in one word.
    pub verdict: &'a str,
    pub start: Instant,
}

impl Delivery<'_> {
    pub fn deliver(&self, destination: &Destination, common: &Common) -> Result<(), Failure> {
        self.deliver_covering(None, destination, common)
    }

    /// Also says what is proved of a function in C. Whatever can fail comes before the certificate is written.
    pub fn deliver_covering(
        &self,
        coverage: Option<Coverage>,
        destination: &Destination,
        common: &Common,
    ) -> Result<(), Failure> {
        let Product { theorem, bytes, .. } = self.certified;
        common.warnings.give(warnings::vacuity(theorem, Some(self.spec)))?;
        let trials = Trials::run(theorem, self.spec, &common.limits)?;
        if let Some(message) = trials.failure() {
            if common.json {
                let json = self.json("failed", &trials, self.diagnosis(common)?);
                tell(&output::json_line(&json), destination)?;
            }
            return Err(Failure { code: NO, message });
        }
        let (path, diagnosis) = (destination.output.to_string_lossy(), self.diagnosis(common)?);
        let summary = if common.json {
            let mut json = self.json(self.verdict, &trials, diagnosis);
            json["certificate"] = path.as_ref().into();
            coverage.inspect(|coverage| coverage.add_to(&mut json));
            output::json_line(&json)
        } else {
            self.text(&path, &trials, diagnosis, coverage)
        };
        output::write(&destination.output, bytes).map_err(|error| Failure::unwritable(&destination.output, &error))?;
        tell(&summary, destination)
    }

    fn diagnosis(&self, common: &Common) -> Result<Option<Diagnosis>, Failure> {
        let mut options = super::options(common);
        let left = |timeout: Duration| timeout.saturating_sub(self.start.elapsed()).max(LEAST_DIAGNOSIS_TIME);
        options.timeout = options.timeout.map(left);
        Ok(crate::diagnose_checked(self.spec, self.certified.theorem, &options)?)
    }

    fn json(&self, verdict: &str, trials: &Trials, diagnosis: Option<Diagnosis>) -> serde_json::Value {
        let mut json = Verdict::of(self.certified.theorem).to_json();
        json["verdict"] = verdict.into();
        json["examples"] = trials.held().into();
        emit::invariant(self.certified.theorem).into_iter().for_each(|text| json["invariant"] = text.into());
        diagnosis.inspect(|diagnosis| explain::add_partial(&mut json, diagnosis));
        json
    }

    fn text(&self, path: &str, trials: &Trials, diagnosis: Option<Diagnosis>, coverage: Option<Coverage>) -> String {
        let rows = Verdict::of(self.certified.theorem).to_string();
        let mut rows: Vec<&str> = rows.split_inclusive('\n').collect();
        // The verdict's first row is the counterexample, which the diagnosis goes on from.
        let why = diagnosis.as_ref().map(explain::partial).unwrap_or_default();
        rows.insert(1, &why);
        let (place, file) = match output::is_standard_output(path.as_ref()) {
            true => ("the certificate to standard output".into(), "CERT".into()),
            false => (names::escape(path), names::escape(path)),
        };
        let (headline, rows) = (self.verdict.to_uppercase(), rows.concat());
        let invariant = emit::invariant_rows(self.certified.theorem).unwrap_or_default();
        let (covered, flag) = coverage.map(|coverage| (coverage.to_string(), " --controller FILE")).unwrap_or_default();
        let check = format!("To verify it: pfns-check {file} --spec SPEC{flag}");
        format!("{headline}: wrote {place}\n{covered}{rows}{invariant}{trials}{check}\n")
    }
}

/// Prints a result. If standard output is for the certificate, it goes to standard error.
pub fn tell(text: &str, destination: &Destination) -> Result<(), Failure> {
    if output::is_standard_output(&destination.output) {
        output::message(text.trim_end());
        return Ok(());
    }
    print(text)
}
