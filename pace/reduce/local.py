"""Runs the local rules until none applies."""

import time

import numpy as np

from pace.compiled.intrinsics import ticks
from pace.compiled.jit import Array, helper, inline, kernel
from pace.core.budget import Budget
from pace.core.instance import LARGEST_TOTAL, Instance
from pace.core.report import Report
from pace.reduce import rules, weighted
from pace.reduce.agenda import pop
from pace.reduce.trail import Step
from pace.reduce.workspace import (
    HUB,
    Workspace,
    around,
    close_workspace,
    open_workspace,
    partner,
    revisit,
    revisit_partners_of,
)
from pace.structure.graphs import pair_graph

# The rules for a candidate, for a demand and for a candidate's partners, each in order of trial.
IDLE, SINGLE_USE, SUBSUMED, FOLD, CHEAPER, ONLY_OPTION, IMPLIED, PARTNER, STRUCTION = range(9)
NAMES = (
    "2 out-degree 0",
    "4 out-degree 1",
    "6 subsumed candidates",
    "9 folding",
    "14 cheaper cover",
    "3 in-degree 1",
    "6 implied demands",
    "8 special 1",
    "15 struction of sets",
)
# Rules that only compare weights hold for their ranks too, and leave a subset of the candidates.
COMPARING = frozenset((IDLE, ONLY_OPTION, SINGLE_USE, SUBSUMED, IMPLIED))
COUNTING = frozenset((FOLD, PARTNER))  # for unit weights
ADDING = frozenset((CHEAPER, STRUCTION))
EVERY_RULE = COMPARING | COUNTING | ADDING
_TASKS_PER_SLICE = 50_000
_TICKS_PER_SLICE = 10**8  # on dense input, one task of rule 6 may read a good part of it

_LEDGER = np.dtype([(name, np.int64) for name in ("enabled", "candidates", "demands", "ticks")])


def apply_local_rules(
    instance: Instance,
    budget: Budget,
    report: Report,
    enabled: frozenset[int] = COMPARING | COUNTING,
    heaviest: int = LARGEST_TOTAL,
) -> tuple[Instance, Step]:
    """Reduce until no rule applies or the budget ends. No new weight exceeds `heaviest`."""
    enabled -= ADDING if instance.unweighted else COUNTING
    ledger = np.zeros(len(NAMES), _LEDGER)
    ledger["enabled"][list(enabled)] = 1
    if not instance.unweighted and _is_simple_graph(instance):
        ledger["enabled"][IMPLIED] = 0  # it would find nothing, in cubic time on a dense graph
    space = open_workspace(instance, heaviest if STRUCTION in enabled else 0)
    _list_all(space)
    began = time.perf_counter()
    while not budget.expired and _work(space, ledger, _TASKS_PER_SLICE):
        pass
    tick = (time.perf_counter() - began) / max(1, int(ledger["ticks"].sum()))
    for rule, (_, candidates, demands, spent) in enumerate(ledger.tolist()):
        if rule in enabled or rule not in ADDING:
            report.add_rule(NAMES[rule], candidates, demands, spent * tick)
    return close_workspace(space)


def _is_simple_graph(instance: Instance) -> bool:
    """Whether all demands are distinct pairs."""
    return instance.arcs == 2 * instance.demands == len(pair_graph(instance).items)


@kernel
def _list_all(space: Workspace) -> None:
    for node in range(len(space.alive)):
        revisit(space, node)


@kernel
def _work(space: Workspace, ledger: Array, tasks: int) -> bool:
    """Do some tasks of the agenda, and say whether more may be left."""
    nodes, began = len(space.alive), ticks()
    for done in range(1, tasks + 1):
        if not done % 64 and ticks() - began > _TICKS_PER_SLICE:
            break
        task = pop(space.agenda)
        if task < 0:
            return False
        node = task - nodes if task >= nodes else task
        if not space.alive[node]:
            continue
        if task >= nodes:
            first, last = PARTNER, STRUCTION
        elif node >= space.candidates:
            first, last = ONLY_OPTION, IMPLIED
        else:
            first, last = IDLE, CHEAPER
        for rule in range(first, last + 1):
            if space.alive[node] and ledger[rule].enabled:
                _apply_and_record(space, ledger, rule, node)
        if task < nodes and ledger[PARTNER].enabled:
            _list_partners(space, node)
        elif task < nodes and ledger[STRUCTION].enabled:
            _list_centres(space, node)
    return True


@inline
def _apply_and_record(space: Workspace, ledger: Array, rule: int, node: int) -> None:
    entry, tally = ledger[rule], space.tally[0]
    began, candidates, demands = ticks(), tally.candidates_gone, tally.demands_gone
    if _apply(space, rule, node):
        entry.candidates += tally.candidates_gone - candidates
        entry.demands += tally.demands_gone - demands
    entry.ticks += ticks() - began


@inline
def _apply(space: Workspace, rule: int, node: int) -> bool:
    if rule == IDLE:
        return rules.drop_idle(space, node)
    if rule == SINGLE_USE:
        return rules.drop_single_use(space, node)
    if rule == SUBSUMED:
        return rules.drop_subsumed_candidate(space, node)
    if rule == FOLD:
        return rules.fold_path(space, node)
    if rule == ONLY_OPTION:
        return rules.take_only_option(space, node)
    if rule == IMPLIED:
        return rules.drop_implied_demands(space, node)
    if rule == CHEAPER:
        return weighted.drop_for_cheaper_cover(space, node)
    if rule == STRUCTION:
        return weighted.struction(space, node)
    return rules.take_for_partner(space, node)


@helper
def _list_partners(space: Workspace, node: int) -> None:
    """List the candidates for which a change at this node may have enabled rules 8 and 9."""
    if node < space.candidates:
        for demand in around(space, node):
            if space.size[demand] == 2:
                revisit_partners_of(space, partner(space, demand, node))
    elif space.size[node] == 2:
        for option in around(space, node):
            revisit(space, option)


@helper
def _list_centres(space: Workspace, node: int) -> None:
    """List the candidates for which a change at this node may have enabled rule 15."""
    if node < space.candidates:
        revisit_partners_of(space, node)
    if node >= space.candidates or space.size[node] <= HUB:
        _list_partners(space, node)
