"""The families of trades.py. Each function gives a spec in terms of N, and its docstring says what that controls."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate
from random import Random
from typing import NamedTuple

Writer = Callable[[int, Random], str]
EACH = "for i in 0..N-1"


class Family(NamedTuple):
    name: str
    sizes: Sequence[int]
    spec: Writer


FAMILIES: list[Family] = []


def family(*sizes: int) -> Callable[[Writer], Writer]:
    def register(spec: Writer) -> Writer:
        FAMILIES.append(Family(spec.__name__, sizes, spec))
        return spec

    return register


def table(draw: Random, size: int, low: int, high: int, step: int = 1) -> list[int]:
    return [draw.randrange(low, high + 1, step) for _ in range(size)]


@family(8, 32, 128)
def heaters(n: int, draw: Random) -> str:
    """Switch on N metered heaters by rank, within a fuse"""
    return f"""
        input fuse in 0..{n * 900}
        input amps[N] in 0..{draw.randint(900, 2000)}
        input calls[N] : bool
        output on[N] : bool
        require all(on[i] => calls[i] {EACH})
        require sum(if on[i] then amps[i] else 0 {EACH}) <= fuse
        maximize sum(if on[i] then 2^i else 0 {EACH})"""


@family(8, 32, 64)
def credits(n: int, draw: Random) -> str:
    """Give N queues their backlog by rank, from one pool"""
    return f"""
        input pool in 0..65535
        input backlog[N] in 0..{draw.randint(500, 4000)}
        output grant[N]
        require all(0 <= grant[i] <= backlog[i] {EACH})
        require sum(grant) <= pool
        maximize grant"""


@family(8, 16, 32)
def bleeders(n: int, draw: Random) -> str:
    """Bleed the highest of N cells, no two neighbours and at most a quarter"""
    return f"""
        input excess[N] in 0..{draw.randint(200, 500)}
        output bleed[N] : bool
        require all(not (bleed[i] and bleed[i+1]) for i in 0..N-2)
        require count(bleed) <= N div 4
        maximize sum(if bleed[i] then excess[i] else 0 {EACH})"""


@family(3, 4, 6, 8)
def crossbar(n: int, draw: Random) -> str:
    """A largest matching in an N by N switch"""
    return f"""
        input asks[N][N] : bool
        output link[N][N] : bool
        require all(link[i][j] => asks[i][j] {EACH} for j in 0..N-1)
        require all(count(link[i][j] for j in 0..N-1) <= 1 {EACH})
        require all(count(link[j][i] for j in 0..N-1) <= 1 {EACH})
        maximize count(link[i][j] {EACH} for j in 0..N-1)"""


@family(6, 12, 24)
def parcels(n: int, draw: Random) -> str:
    """Load the most of N weighed parcels"""
    return f"""
        input limit in 0..{n * 300}
        input mass[N] in 1..{draw.randint(500, 900)}
        output take[N] : bool
        require sum(if take[i] then mass[i] else 0 {EACH}) <= limit
        maximize count(take)"""


@family(6, 12, 24)
def compressors(n: int, draw: Random) -> str:
    """Cover a demand with the cheapest of N rated compressors"""
    return f"""
        let flow = {table(draw, n, 10, 90, 10)}
        let price = {table(draw, n, 20, 200)}
        input demand in 0..{n * 30}
        input ready[N] : bool
        output run[N] : bool
        require all(run[i] => ready[i] {EACH})
        require sum(if run[i] then flow[i] else 0 {EACH}) >= demand
        minimize sum(if run[i] then price[i] else 0 {EACH})"""


@family(4, 16, 64)
def spindles(n: int, draw: Random) -> str:
    """Share a batch among N machines, to finish soonest"""
    return f"""
        let pace = {table(draw, n, 2, 9)}
        input batch in 0..{n * 100}
        input busy[N] in 0..500
        output share[N] in 0..1000
        require sum(share) = batch
        minimize max(busy[i] + pace[i] * share[i] {EACH})"""


@family(4, 16, 64)
def phases(n: int, draw: Random) -> str:
    """Serve a load from N feeders with the lowest peak"""
    return f"""
        input load in 0..{n * 500}
        input cap[N] in 0..{draw.randint(800, 1200)}
        output draw[N]
        output peak in 0..1200
        require all(0 <= draw[i] <= min(cap[i], peak) {EACH})
        require sum(draw) = load
        minimize peak"""


@family(4, 16, 64)
def greens(n: int, draw: Random) -> str:
    """Split a signal's cycle among N phases, nearest to their wishes"""
    return f"""
        let weight = {table(draw, n, 1, 9)}
        input cycle in {n * 5}..{n * 60}
        input wish[N] in 0..90
        output green[N] in 5..60
        require sum(green) = cycle
        minimize sum(weight[i] * abs(green[i] - wish[i]) {EACH})"""


@family(4, 6, 8)
def coins(n: int, draw: Random) -> str:
    """Pay with the fewest of N kinds of coin, from a limited stock"""
    return f"""
        let worth = {[1, 2, 5, 10, 20, 50, 100, 200][:n]}
        input amount in 0..{draw.randint(200, 300)}
        input stock[N] in 0..9
        output pay[N]
        require all(0 <= pay[i] <= stock[i] {EACH})
        require sum(worth[i] * pay[i] {EACH}) = amount
        minimize sum(pay)"""


@family(8, 32, 128)
def servers(n: int, draw: Random) -> str:
    """Pick the least loaded of N servers that is up"""
    return f"""
        input load[N] in 0..{draw.randint(100, 999)}
        input up[N] : bool
        output pick in 0..N-1
        require up[pick]
        minimize load[pick], pick"""


@family(4, 8, 24)
def tariff(n: int, draw: Random) -> str:
    """Charge a battery over N hours in three steps of power, at known prices"""
    return f"""
        input price[N] in 0..{draw.randint(300, 600)}
        input need in 0..{n}
        output power[N] in 0..2
        require all(abs(power[i] - power[i+1]) <= 1 for i in 0..N-2)
        require sum(power) >= need
        minimize sum(power[i] * price[i] {EACH})"""


@family(4, 16, 64)
def landings(n: int, draw: Random) -> str:
    """Space N landings in a given order, with the least delay"""
    return f"""
        let gap = {table(draw, n, 60, 180, 30)}
        input ready[N] in 0..86400
        output slot[N]
        require all(slot[i] >= ready[i] and slot[i] = 0 (mod 15) {EACH})
        require all(slot[i+1] >= slot[i] + gap[i] for i in 0..N-2)
        minimize sum(slot)"""


@family(4, 16, 64)
def sensor(n: int, draw: Random) -> str:
    """Invert a calibration curve of N segments"""
    slopes = table(draw, n, 3, 40)
    starts = [0, *accumulate(100 * slope for slope in slopes)]
    pieces = (
        f"require {100 * at} <= heat <= {100 * at + 100} => {starts[at]} + {slope} * (heat - {100 * at}) >= code"
        for at, slope in enumerate(slopes)
    )
    return "\n".join([f"input code in 0..{starts[-1]}", f"output heat in 0..{100 * n}", *pieces, "minimize heat"])


@family(4, 8, 12)
def divider(n: int, draw: Random) -> str:
    """Pick one of N prescalers and a reload value for a timer's period"""
    return f"""
        input ticks in 1..{200 * 2**n}
        output scale in {{{", ".join(str(2**at) for at in range(n))}}}
        output reload in 1..{draw.choice([1023, 4095])}
        minimize abs(scale * reload - ticks), scale"""


@family(8, 16, 24)
def ladder(n: int, draw: Random) -> str:
    """Set N binary-weighted switches to the next value at or above a target"""
    unit = draw.randint(3, 12)
    return f"""
        input target in 0..{unit * (2**n - 1)}
        output bit[N] : bool
        let value = sum(if bit[i] then {unit} * 2^i else 0 {EACH})
        require value >= target
        minimize value"""


@family(5, 9, 15)
def voter(n: int, draw: Random) -> str:
    """The least value that more than half of N samples do not exceed"""
    return f"""
        input sample[N] in 0..{draw.choice([1023, 4095, 65535])}
        output middle in 0..65535
        require count(sample[i] <= middle {EACH}) > N div 2
        minimize middle"""


@family(4, 8, 12)
def boilers(n: int, draw: Random) -> str:
    """Fire N boilers, each off or within its band, at the least cost"""
    return f"""
        let top = {table(draw, n, 100, 400, 50)}
        let fuel = {table(draw, n, 10, 40)}
        let start = {table(draw, n, 100, 900, 10)}
        input heat in 0..{n * 200}
        output lit[N] : bool
        output power[N]
        require all(if lit[i] then top[i] div 5 <= power[i] <= top[i] else power[i] = 0 {EACH})
        require sum(power) >= heat
        minimize sum(fuel[i] * power[i] + (if lit[i] then start[i] else 0) {EACH})"""


@family(2, 3, 4, 6)
def cruise(n: int, draw: Random) -> str:
    """Predictive control of a speed over N steps, with a limit on jerk"""
    return f"""
        input speed, goal in 0..300
        input last in -20..20
        output push[N] in -20..20
        require abs(push[0] - last) <= {draw.randint(4, 9)}
        require all(abs(push[i+1] - push[i]) <= 6 for i in 0..N-2)
        minimize sum(3 * abs(speed + sum(push[j] for j in 0..i) - goal) + abs(push[i]) {EACH})"""


@family(3, 4, 5, 6)
def dock(n: int, draw: Random) -> str:
    """Fit N lorries into their windows at one dock, in any order"""
    return f"""
        let takes = {table(draw, n, 10, 45)}
        input opens[N], closes[N] in 0..1440
        output at[N]
        require all(opens[i] <= at[i] <= closes[i] - takes[i] {EACH})
        require all(at[i] + takes[i] <= at[j] or at[j] + takes[j] <= at[i] {EACH} for j in 0..N-1 if i < j)"""


@family(300, 3000)
def valves(n: int, draw: Random) -> str:
    """N independent settings, with an assumption each"""
    return f"""
        input low[N], high[N]
        output set[N]
        assume all(low[i] + {draw.randint(7, 20)} <= high[i] {EACH})
        require all(low[i] <= set[i] <= high[i] and set[i] = 0 (mod 8) {EACH})"""


@family(100, 1000)
def dimmers(n: int, draw: Random) -> str:
    """N independent levels, with an objective each"""
    return f"""
        input wish[N] in 0..1000
        output level[N]
        require all(level[i] >= wish[i] and level[i] = 0 (mod {draw.randint(3, 9)}) {EACH})
        minimize level"""
