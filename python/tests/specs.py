"""Specs that several tests use."""

from pathlib import Path

import pfns

ROOT = Path(__file__).resolve().parents[2]

ALIGN = "input x\noutput y\nrequire x < y <= x + 8 and y = 0 (mod 8)\n"
HALF = "input x in -100..100\noutput y\nrequire 2y = x\n"
SHELF = """input sold in 0..3
output order in 0..3
state stock = 4
next stock = stock - sold + order
require 2 <= stock <= 6
minimize order
"""


def proved(spec: str | Path | pfns.Spec) -> pfns.Theorem:
    return pfns.verify(bytes(pfns.certify(spec, timeout=60)), spec=spec)


def pigeons(holes: int) -> str:
    """A spec whose proof is exponential in `holes`."""
    return f"""let N = {holes}
        output sits[N+1][N] : bool
        require all(any(sits[p]) for p in 0..N)
        require not any(sits[p][h] and sits[q][h] for h in 0..N-1 for p in 0..N for q in 0..N if p < q)"""
