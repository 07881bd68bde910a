"""A linear model as sets to hit, or as a graph for independent set. Any other is refused."""

from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.errors import Infeasible, InputError
from pace.core.inputs import Graph, Hypergraph, Model, Origin
from pace.core.instance import LARGEST_TOTAL
from pace.formats.limits import MAX_BUILT, check_size

Exact = int | Decimal

_TOLERANCE = 1e-9  # of a quotient that should be a whole number
_MOST_NEED = 10**9


class Linear(NamedTuple):
    names: Sequence[Hashable]  # of the variables
    costs: list[Exact]
    constant: Exact
    maximise: bool
    ranges: tuple[Array, Array]  # the variables' lower and upper bounds
    is_integer: Array
    rows: Csr  # each lists a variable once
    factors: Array  # for the items of `rows`; none is 0
    sides: tuple[Array, Array]  # the rows' lower and upper bounds
    row_names: Sequence[Hashable]
    penalties: Mapping[int, Exact] = {}  # of the soft rows
    noun: str = "row"


class _Counts(NamedTuple):
    """A row with equal coefficients asks for between so many ones."""

    fewest: Array
    most: Array
    is_even: Array  # whether its coefficients are equal


def as_source(model: Linear) -> Graph | Hypergraph:
    check_size(len(model.names), len(model.rows.items))
    is_bound = model.rows.sizes() == 1
    is_bound[list(model.penalties)] = False
    lower, upper = _tightened(model, np.flatnonzero(is_bound))
    sign, counts = -1 if model.maximise else 1, _counts(model, is_bound)
    is_free = lower < upper
    rewarded = is_free & np.array([sign * cost < 0 for cost in model.costs], np.bool_)
    charged = is_free & np.array([sign * cost > 0 for cost in model.costs], np.bool_)
    limits, demands = counts.most < model.rows.sizes(), counts.fewest > 0
    if rewarded.any() == charged.any():  # the rows decide
        packs = bool(limits.any() and not demands.any())
    else:
        packs = bool(rewarded.any() and (limits.any() or not demands.any()))
    _check_rows(model, counts, packs)
    _check_variables(model, lower, upper, charged if packs else rewarded)

    # A continuous 1 in no row is how some writers spell the constant.
    is_used = np.zeros(len(lower), np.bool_)
    is_used[model.rows.items[np.repeat(~is_bound, model.rows.sizes())]] = True
    is_chosen = (lower == 1) & (model.is_integer | is_used)
    is_banned = ~is_free & ~is_chosen
    is_banned[csr.picked(model.rows, np.flatnonzero(limits & (counts.most == 0))).items] = True
    for variable in np.flatnonzero(is_banned & is_chosen)[:1]:
        raise _no_value(model, variable)
    fixed = sum(Fraction(model.costs[one]) for one in np.flatnonzero(lower == 1).tolist())
    sign *= -1 if packs else 1
    extras = Model(
        include=np.flatnonzero(is_chosen).tolist(),
        exclude=np.flatnonzero(is_banned).tolist(),
        constant=Fraction(model.constant) + fixed,
        sign=sign,
    )
    weights = _weights(
        [
            _magnitude(cost) if free else 0
            for cost, free in zip(model.costs, is_free.tolist(), strict=True)
        ]
    )
    origin = Origin("", _described(model, extras, packs))
    if packs:
        ends = _pairs(csr.picked(model.rows, np.flatnonzero(limits)))
        return Graph(model.names, *ends, weights=weights, origin=origin, model=extras)
    times = np.clip(counts.fewest, 0, _MOST_NEED).astype(np.int32)
    extras = extras._replace(
        times=None if (times == 1).all() else times, penalty=model.penalties or None
    )
    return Hypergraph(model.names, model.rows, weights, model.row_names, None, origin, extras)


def _tightened(model: Linear, bounds: Array) -> tuple[Array, Array]:
    """The variables' ranges, with the rows that have only one variable."""
    (lower, upper), places = map(np.copy, model.ranges), model.rows.starts[bounds]
    ends = np.sort([side[bounds] / model.factors[places] for side in model.sides], axis=0)
    np.maximum.at(lower, model.rows.items[places], ends[0])
    np.minimum.at(upper, model.rows.items[places], ends[1])
    lower = np.where(model.is_integer, np.ceil(lower - _TOLERANCE), lower)
    upper = np.where(model.is_integer, np.floor(upper + _TOLERANCE), upper)
    for variable in np.flatnonzero(lower > upper)[:1]:
        raise _no_value(model, variable)
    return lower, upper


def _no_value(model: Linear, variable: int) -> Infeasible:
    return Infeasible(f"the model leaves no value for the variable {model.names[variable]!r}")


def _counts(model: Linear, is_bound: Array) -> _Counts:
    rows, sizes = model.rows, model.rows.sizes()
    first = np.where(sizes > 0, np.append(model.factors, 1)[rows.starts[:-1]], 1)
    uneven = np.bincount(rows.owners(), model.factors != np.repeat(first, sizes), rows.height)
    low, high = (side / first for side in model.sides)
    low, high = np.where(first > 0, low, high), np.where(first > 0, high, low)
    counts = np.ceil(low - _TOLERANCE), np.floor(high + _TOLERANCE)
    is_idle = is_bound | (uneven > 0)
    return _Counts(
        np.where(is_idle, 0, counts[0]), np.where(is_idle, sizes, counts[1]), uneven == 0
    )


def _check_rows(model: Linear, counts: _Counts, packs: bool) -> None:
    limits, demands = counts.most < model.rows.sizes(), counts.fewest > 0
    is_faulty = ~counts.is_even | (counts.most < 0)
    is_faulty |= demands | (limits & (counts.most > 1)) if packs else limits & (counts.most > 0)
    is_faulty |= limits & demands
    is_faulty[list(model.penalties)] |= packs | limits[list(model.penalties)]
    for row in np.flatnonzero(is_faulty)[:1].tolist():
        factors = model.factors[model.rows.starts[row] : model.rows.starts[row + 1]]
        if model.noun == "clause":
            reason = "a positive literal" if packs and factors.max() > 0 else "a negative literal"
            reason = f"it has {'over two literals' if packs and factors.max() < 0 else reason}"
        elif not counts.is_even[row]:
            odd = int(np.argmax(factors != 1))
            name = model.names[model.rows.at(row)[odd]]
            reason = f"the coefficient of {name!r} is {factors[odd]:g}, not 1"
        elif limits[row] and demands[row]:
            reason = "it is an equation" if np.equal(*model.sides)[row] else "it has two sides"
        elif demands[row]:
            reason = f"it needs at least {counts.fewest[row]:g}, but the objective rewards ones"
        else:
            reason = f"it allows at most {counts.most[row]:g}"
        kind = "neither a covering nor a packing" if packs else "no covering"
        raise InputError(f"{model.noun} {model.row_names[row]!r} is {kind} {model.noun}: {reason}")


def _check_variables(model: Linear, lower: Array, upper: Array, has_wrong_sign: Array) -> None:
    is_binary = (
        (model.is_integer | (lower == upper)) & np.isin(lower, (0, 1)) & np.isin(upper, (0, 1))
    )
    for variable in np.flatnonzero(~is_binary)[:1]:
        kind = "an integer" if model.is_integer[variable] else "continuous"
        span = f"{kind} from {lower[variable] + 0:g} to {upper[variable]:g}"
        raise InputError(f"the variable {model.names[variable]!r} is not binary, but {span}")
    for variable in np.flatnonzero(has_wrong_sign)[:1]:
        cost = model.costs[variable]
        raise InputError(
            f"the cost of {model.names[variable]!r} is {cost}, which is"
            f" {'negative' if cost < 0 else 'positive'}: the model is neither covering nor packing"
        )


def _weights(costs: list[Exact]) -> Array:
    is_short = set(map(type, costs)) <= {int} and sum(costs) <= LARGEST_TOTAL
    return np.array(costs, np.int64 if is_short else object)


def _pairs(cliques: Csr) -> tuple[Array, Array]:
    """The edges between the members of each."""
    if (cliques.sizes().astype(float) ** 2).sum() > 2 * MAX_BUILT:
        raise InputError(f"too large: the limit is {MAX_BUILT:,} pairs within the packing rows")
    copies = csr.picked(cliques, cliques.owners())
    tails = np.repeat(cliques.items, copies.sizes())
    return tails[tails < copies.items], copies.items[tails < copies.items]


def _described(model: Linear, extras: Model, packs: bool) -> str:
    parts = [
        (True, "an independent set is sought" if packs else "a cover is sought"),
        (model.maximise, "the objective is maximised"),
        (model.penalties, f"{len(model.penalties):,} soft {model.noun}s as penalties"),
        (fixed := len(extras.include) + len(extras.exclude), f"{fixed:,} fixed"),
    ]
    return ", ".join(words for applies, words in parts if applies)


def _magnitude(cost: Exact) -> Exact:
    """`abs` would round a decimal."""
    return cost.copy_abs() if isinstance(cost, Decimal) else abs(cost)
