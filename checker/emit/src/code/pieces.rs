//! Functions of one value x that are ⌊(slope · x + offset) / divisor⌋ on each of some intervals.

use super::gates::Range;
use pfns_kernel::Int;
use pfns_terms::IntExt;

/// ⌊(slope · x + offset) / divisor⌋, with a positive divisor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Line {
    pub slope: Int,
    pub offset: Int,
    pub divisor: Int,
}

impl Line {
    pub const IDENTITY: Line = Line { slope: Int::ONE, offset: Int::ZERO, divisor: Int::ONE };

    pub fn constant(value: Int) -> Line {
        Line { slope: Int::ZERO, offset: value, divisor: Int::ONE }
    }

    pub fn numerator(&self, x: &Int) -> Int {
        &(&self.slope * x) + &self.offset
    }

    pub fn at(&self, x: &Int) -> Int {
        self.numerator(x).div_floor(&self.divisor)
    }

    /// The sum, unless both are rounded.
    pub fn plus(&self, other: &Line) -> Option<Line> {
        let (rounded, whole) = if other.divisor.is_one() { (self, other) } else { (other, self) };
        whole.divisor.is_one().then(|| Line {
            slope: &rounded.slope + &(&whole.slope * &rounded.divisor),
            offset: &rounded.offset + &(&whole.offset * &rounded.divisor),
            divisor: rounded.divisor.clone(),
        })
    }

    /// The product, unless it skips values after rounding. −⌊n / d⌋ is ⌊(d − 1 − n) / d⌋.
    pub fn times(&self, factor: &Int) -> Option<Line> {
        let rounding = if factor.is_negative() { &self.divisor - &Int::ONE } else { Int::ZERO };
        (self.divisor.is_one() || factor.abs().is_one()).then(|| Line {
            slope: &self.slope * factor,
            offset: &(&self.offset * factor) + &rounding,
            divisor: self.divisor.clone(),
        })
    }

    /// The quotient, rounded down. It needs no rounding if the slope is a multiple of the whole divisor.
    pub fn divided(&self, divisor: &Int) -> Line {
        let divisor = &self.divisor * divisor;
        if !self.slope.mod_floor(&divisor).is_zero() {
            return Line { divisor, ..self.clone() };
        }
        Line { slope: self.slope.div_floor(&divisor), offset: self.offset.div_floor(&divisor), divisor: Int::ONE }
    }

    /// What that quotient leaves, if it is a line throughout `domain`.
    pub fn remainder(&self, divisor: &Int, domain: &Range) -> Option<Line> {
        let quotient = self.divided(divisor);
        let first = quotient.at(&domain.low);
        let quotient = if quotient.is_level(&first, domain) { Line::constant(first) } else { quotient };
        self.plus(&quotient.times(&-divisor)?)
    }

    /// Whether it has just this value throughout `domain`. A line is monotone, so the ends tell.
    fn is_level(&self, value: &Int, domain: &Range) -> bool {
        self.at(&domain.low) == *value && self.at(&domain.high) == *value
    }
}

#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub domain: Range,
    pub line: Line,
}

impl Piece {
    /// `below` where slope · x + offset ≤ 0, and `above` on the rest of `domain`.
    pub fn parted(domain: &Range, slope: &Int, offset: &Int, below: Line, above: Line) -> Vec<Piece> {
        if slope.is_zero() {
            return vec![Piece { domain: domain.clone(), line: if offset.is_positive() { above } else { below } }];
        }
        let (last, first, second) = if slope.is_positive() {
            ((-offset).div_floor(slope), below, above)
        } else {
            ((offset - &Int::ONE).div_floor(&-slope), above, below)
        };
        let parts =
            [(domain.between(None, Some(&last)), first), (domain.between(Some(&(&last + &Int::ONE)), None), second)];
        parts.into_iter().filter_map(|(domain, line)| Some(Piece { domain: domain?, line })).collect()
    }

    /// The greater or the lesser of two lines. Rounding keeps the order, so they are compared without it.
    pub fn extreme(domain: &Range, a: &Line, b: &Line, is_max: bool) -> Vec<Piece> {
        let slope = &(&a.slope * &b.divisor) - &(&b.slope * &a.divisor);
        let offset = &(&a.offset * &b.divisor) - &(&b.offset * &a.divisor);
        let (below, above) = if is_max { (b, a) } else { (a, b) };
        Piece::parted(domain, &slope, &offset, below.clone(), above.clone())
    }
}

/// Pieces that cover the range of x, in rising order. A Boolean's lines are the constants 0 and 1.
#[derive(Clone, Debug)]
pub(super) struct Pieces(pub Vec<Piece>);

impl Pieces {
    pub fn whole(domain: &Range, line: Line) -> Pieces {
        Pieces(vec![Piece { domain: domain.clone(), line }])
    }

    pub fn line_at(&self, x: &Int) -> &Line {
        &self.0[self.0.partition_point(|piece| piece.domain.high < *x)].line
    }

    /// The intervals on which each of some functions over one range is a single line.
    pub fn common(functions: &[&Pieces]) -> Vec<Range> {
        let mut ends: Vec<&Int> = functions.iter().flat_map(|f| &f.0).map(|piece| &piece.domain.high).collect();
        ends.sort();
        ends.dedup();
        let mut low = functions[0].0[0].domain.low.clone();
        let interval = |high: &Int| Range { low: std::mem::replace(&mut low, high + &Int::ONE), high: high.clone() };
        ends.into_iter().map(interval).collect()
    }

    /// The function that `operation` makes of the lines of `operands`, if it can on each interval.
    pub fn combine(operands: &[&Pieces], operation: impl Fn(&Range, &[&Line]) -> Option<Vec<Piece>>) -> Option<Pieces> {
        let mut result = Pieces(Vec::new());
        for domain in Pieces::common(operands) {
            let lines: Vec<&Line> = operands.iter().map(|operand| operand.line_at(&domain.low)).collect();
            operation(&domain, &lines)?.into_iter().for_each(|piece| result.append(piece));
        }
        Some(result)
    }

    /// Adds the next piece, joined with the last if one line serves both.
    fn append(&mut self, mut piece: Piece) {
        let first = piece.line.at(&piece.domain.low);
        if piece.line.is_level(&first, &piece.domain) {
            piece.line = Line::constant(first);
        }
        let serves = |a: &Piece, b: &Piece| {
            a.line == b.line || b.line.slope.is_zero() && a.line.is_level(&b.line.offset, &b.domain)
        };
        match self.0.last_mut() {
            Some(last) if serves(last, &piece) => last.domain.high = piece.domain.high,
            Some(last) if serves(&piece, last) => (last.domain.high, last.line) = (piece.domain.high, piece.line),
            _ => self.0.push(piece),
        }
    }
}
