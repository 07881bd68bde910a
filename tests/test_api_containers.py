"""One random instance, in every container and in random orders, has the value of brute force."""

import random
from contextlib import suppress
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import pace

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TABLES = [pd.DataFrame, pl.DataFrame, pa.table, pa.RecordBatch.from_pydict]
COLUMNS = [list, np.array, pl.Series, pa.array, lambda cells: pa.chunked_array([cells])]


def shuffled(items, rng):
    return rng.sample(list(items), len(items))


def tables(columns, rng):
    for table in TABLES:
        order = shuffled(range(len(next(iter(columns.values())))), rng)
        yield table({key: [columns[key][row] for row in order] for key in shuffled(columns, rng)})


def named_forms(sets, elements, rng):
    """The containers that keep the names of the sets and of the elements."""
    sets = {name: shuffled(sets[name], rng) for name in shuffled(sets, rng)}
    marks = {name: {item: item in sets[name] for item in shuffled(elements, rng)} for name in sets}
    matrix = pd.DataFrame(marks).T
    pairs = [(name, item) for name in sets for item in sets[name]]
    yield from (pd.Series(sets), pd.Series(sets).to_frame(), pd.Series(marks))
    yield from (matrix, matrix.astype("boolean"), matrix.astype(object), matrix.reset_index())
    yield from (matrix.astype("bool[pyarrow]"), matrix.astype(pd.SparseDtype(bool)))
    yield pd.Series([[item] for _, item in pairs], [name for name, _ in pairs])
    yield pd.Series(sets).explode()
    yield from tables({"name": list(sets), "members": list(sets.values())}, rng)
    yield from tables({"set": [a for a, _ in pairs], "element": [b for _, b in pairs]}, rng)
    if isinstance(elements[0], str):
        yield from tables({"name": list(sets)} | {x: matrix[x].tolist() for x in elements}, rng)


def mapping_forms(sets, elements, rng):
    for row in (list, set, iter, np.array, pd.Series, pl.Series, pa.array, dict.fromkeys):
        yield {name: row(shuffled(sets[name], rng)) for name in shuffled(sets, rng)}
    for row in (dict, pd.Series):
        yield {n: row({x: x in sets[n] for x in shuffled(elements, rng)}) for n in sets}


def numbered_forms(sets, elements):
    """The containers in which sets and elements count from 0."""
    rows = [sets[name] for name in range(len(sets))]
    matrix = np.array([[item in row for item in range(len(elements))] for row in rows])
    yield from (rows, map(iter, rows), pl.Series(rows), pa.array(rows), list(pa.array(rows)))
    yield from (pl.DataFrame({"members": rows}), pa.chunked_array([rows[:1], rows[1:]]))
    yield from (matrix, matrix.tolist(), list(matrix), np.ma.array(matrix), matrix.astype(object))
    yield from (sparse.csr_array(matrix), sparse.coo_matrix(matrix * 1), pl.Series(matrix.tolist()))


def keyed_forms(values, rng):
    values = {name: values[name] for name in shuffled(values, rng)}
    series = pd.Series(values)
    return [
        *(values, series, series.convert_dtypes(), series.to_frame(), series.reset_index()),
        *(table({"name": list(values), "value": list(values.values())}) for table in TABLES),
    ]


def vertex_forms(picked, labels, rng):
    lists = [form(picked) for form in (*COLUMNS, set, pd.Series, pd.Index)]
    return lists + keyed_forms({name: name in picked for name in labels}, rng)


def subsets(items):
    return (set(some) for size in range(len(items) + 1) for some in combinations(items, size))


class Case:
    """Each set has two elements or more and each element is in two sets, so one may be excluded."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.numbered = seed % 2
        self.names = [n if self.numbered else f"s{n}" for n in range(6)]
        self.elements = [n if self.numbered else f"e{n}" for n in range(7)]
        self.sets = {name: rng.sample(self.elements, 2) for name in self.names}
        for item in self.elements:
            for name in rng.sample(self.names, 2):
                self.sets[name] = sorted({*self.sets[name], item})
        self.cost = {name: rng.randint(10, 30) for name in self.names}
        self.worth = {item: rng.randint(10, 30) for item in self.elements}

    def forms(self, choose_sets):
        yield from named_forms(self.sets, self.elements, self.rng)
        if choose_sets:
            yield from mapping_forms(self.sets, self.elements, self.rng)
        if self.numbered:
            yield from numbered_forms(self.sets, self.elements)

    def keyed(self, values):
        return self.rng.choice(keyed_forms(values, self.rng))

    def picked(self, label, labels):
        return self.rng.choice(vertex_forms([label], labels, self.rng))

    def covered(self, names):
        return {item for name in names for item in self.sets[name]}

    def hit(self, items):
        return {name for name in self.names if items.intersection(self.sets[name])}


@pytest.mark.parametrize("seed", range(6))
def test_choosing_sets(seed):
    case = Case(seed)
    barred, *allowed = shuffled(case.names, case.rng)
    covers = (some for some in subsets(allowed) if case.covered(some) == set(case.elements))
    cheapest = min(sum(map(case.cost.get, some)) for some in covers)
    most = max(sum(map(case.worth.get, case.covered(two))) for two in combinations(case.names, 2))
    for sets in case.forms(choose_sets=True):
        exclude = case.picked(barred, case.names)
        result = pace.set_cover(sets, weight=case.keyed(case.cost), exclude=exclude)
        assert (result.value, case.covered(result.vertices)) == (cheapest, set(case.elements)), sets
    for sets in case.forms(choose_sets=True):
        assert pace.max_coverage(sets, 2, case.keyed(case.worth)).value == most, sets


@pytest.mark.parametrize("seed", range(6))
def test_choosing_elements(seed):
    case = Case(seed)
    barred, *allowed = shuffled(case.elements, case.rng)
    hitting = (some for some in subsets(allowed) if case.hit(some) == set(case.names))
    cheapest = min(sum(map(case.worth.get, some)) for some in hitting)
    most = max(sum(map(case.cost.get, case.hit({item}))) for item in case.elements)
    for sets in case.forms(choose_sets=False):
        exclude = case.picked(barred, case.elements)
        result = pace.hitting_set(sets, weight=case.keyed(case.worth), exclude=exclude)
        assert (result.value, case.hit(result.vertices)) == (cheapest, set(case.names)), sets
    for sets in case.forms(choose_sets=False):
        cost = pd.Series(case.cost).sample(frac=1, random_state=seed)
        assert pace.partial_dominating_set(sets, 1, demand_weight=cost).value == most, sets


@pytest.mark.parametrize("seed", range(6))
def test_arguments_of_graphs(seed):
    rng, graph = random.Random(seed), nx.gnm_random_graph(8, 11, seed)
    cost, forced = {node: rng.randint(10, 30) for node in graph}, rng.sample(range(8), 2)
    sets = (some | set(forced) for some in subsets(graph))
    best = min(sum(map(cost.get, some)) for some in sets if nx.is_dominating_set(graph, some))
    reordered = nx.empty_graph(shuffled(graph, rng))
    reordered.add_edges_from(graph.edges)
    by_name = [{"weight": form, "include": forced} for form in keyed_forms(cost, rng)]
    by_name += [{"weight": cost, "include": form} for form in vertex_forms(forced, graph, rng)]
    in_order = [{"weight": form(list(cost.values())), "include": forced} for form in COLUMNS]
    in_order += [
        {"weight": cost, "include": form([n in forced for n in graph])} for form in COLUMNS
    ]
    for arguments in by_name + in_order:
        for given in (graph, nx.to_scipy_sparse_array(graph)):
            assert pace.dominating_set(given, **arguments).value == best, arguments
    for arguments in by_name:
        assert pace.dominating_set(reordered, **arguments).value == best, arguments
    for arguments in in_order:
        with pytest.raises(pace.InputError, match="zip"):
            pace.dominating_set(reordered, **arguments)


def test_a_multiindex_names_sets_and_weights():
    index = pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)])
    sets, cost = pd.Series([[1, 2], [1], [2]], index), pd.Series([9, 2, 3], index)
    assert pace.set_cover(sets, weight=cost[::-1]).vertices == {("a", 2), ("b", 1)}
    matrix = pd.DataFrame([[True, True, False], [True, False, True]], columns=index)
    assert pace.hitting_set(matrix, exclude=cost > 5).vertices == {("a", 2), ("b", 1)}


def test_any_object_in_any_place_is_answered_or_refused():
    """With no other exception. The values are left to the tests above."""
    cells = [[], [1, 2], [True, None], [1.5, None], ["a", ""], [[1], [2]], [{"a": 1}, {"a": 2}]]
    objects = [
        None,
        3,
        2.5,
        "a b",
        b"ab",
        np.array(3),
        np.zeros((2, 2, 2)),
        nx.path_graph(2),
        *cells,
    ]
    for one in cells:
        objects += [form(one) for form in (pd.Series, pl.Series, pa.array, np.array)]
        objects += [pd.Series(one, [0] * len(one)), dict(enumerate(one)), [one, one]]
        for other in (other for other in cells if len(other) == len(one)):
            objects += [table({"set": one, "element": other}) for table in TABLES[:2]]
            objects += [pd.DataFrame({"a": one, "b": other, "c": other})]
    calls = [
        *(pace.hitting_set, pace.set_cover, pace.dominating_set),
        lambda given: pace.partial_dominating_set(given, 1),
        lambda given: pace.set_cover([[1], [2]], weight=given),
        lambda given: pace.set_cover([[1], [2]], universe=given),
        lambda given: pace.set_cover([[1], [2]], redundant=given),
        lambda given: pace.hitting_set([[1], [2]], exclude=given),
        lambda given: pace.dominating_set(nx.path_graph(2), include=given),
    ]
    answered = set()
    for given in objects:
        for call in calls:
            with suppress(pace.InputError, pace.Infeasible):
                assert call(given).optimal
                answered.add(call)
    assert answered == set(calls)
