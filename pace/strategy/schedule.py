"""Runs the plan for a piece: its engines take turns on one thread, and tighten the same bounds."""

import math
from functools import partial

from pace.core.budget import Search
from pace.strategy import plan, tables
from pace.strategy import thresholds as at
from pace.strategy.catalog import ENGINES, EXACT, PLANNED, PROGRAMS
from pace.strategy.race import Entry
from pace.strategy.state import PieceState
from pace.strategy.turns import Runner, fading, favour_the_fruitful, share_out, take_turns

_SPARE_TIME, _SET_UP_SHARE = 0.2, 0.25  # a set-up may take this, plus this share of the time left
_HEURISTIC_SET_UP = 1.0  # and on the heuristic track no more than this


def fits(name: str, state: PieceState) -> bool:
    """A set-up cannot be interrupted, so it must fit the time, unless no other engine would do."""
    engine, piece, run = ENGINES[name], state.features, state.run
    if piece.long_weights:
        return engine.takes_long_weights
    most = _SPARE_TIME + _SET_UP_SHARE * run.budget.remaining
    most = min(most, _HEURISTIC_SET_UP) if run.heuristic else most
    return engine.fits(piece) and engine.loading(piece) < most


def start(name: str, state: PieceState) -> Search:
    """An engine's search alone. It ends at once if the engine does not fit."""
    if fits(name, state):
        search = ENGINES[name].start(state)
        yield from search if name in PROGRAMS else state.race.booked(name, search)


def shared_tree(state: PieceState) -> str | None:
    """The engine whose tree is worth sharing among workers, if that is known by now."""
    race, forced, kind = state.race, state.run.engine, plan.CLASSES[state.kind]
    trees = [name for name in EXACT if ENGINES[name].tree and fits(name, state)]
    if state.run.heuristic or state.awaits_formula:
        return None
    if forced in trees:
        return forced
    for name in trees:
        if ENGINES[name].is_silent and plan.first_share(kind, name) == at.LEAD:
            return name
    told = [name for name in trees if race.forecasts.get(name) == race.best and name in race.trees]
    if not (kind.expects_tree and told and race.best < at.REACH * race.reach):
        return None
    # The choice is final, so a long tree waits for the forecasts of its likely rivals.
    silent = set(trees) - race.trees.keys() - race.ended
    shares = [plan.first_share(kind, name) for name in silent]
    least = at.SUPPORT if race.best > at.OUT_OF_REACH else at.LEAD
    return None if max(shares, default=0) >= least else told[0]


class Schedule:
    def __init__(self, state: PieceState, without: str | None = None) -> None:
        """`without` names an engine to leave out, since other workers search its tree."""
        self._state, self._without = state, without

    def search(self) -> Search:
        """Tighten the bounds until they meet."""
        state = self._state
        piece = f"piece of {state.piece.candidates} candidates and {state.piece.demands} demands"
        try:
            if (forced := state.run.engine) and forced != self._without:
                yield from start(forced, state)
            if state.bounds.closed:
                return
            names = [name for name in EXACT if name != self._without and fits(name, state)]
            searches = [name for name in names if name not in PROGRAMS]
            shares = ", ".join(f"{name} {self._first_share(name):g}" for name in searches)
            state.run.report.log(f"plan for a {piece}, of the class {state.kind}: {shares}")
            programs = tables.search(state, [name for name in names if name in PLANNED])
            race = take_turns([(1, programs), (1, self._searches(searches))])
            yield from state.bounds.until_closed(race)
        finally:
            state.programs.clear()
            state.race.report(state.run.report, piece)

    def _searches(self, names: list[str]) -> Search:
        """The engines whose cost is unknown."""
        state, entries = self._state, {}
        for name in sorted(names, key=self._first_share, reverse=True):
            engine = ENGINES[name]
            is_favourite = name == plan.CLASSES[state.kind].leading.split()[0]
            set_up = engine.set_up + (0 if is_favourite else engine.loading(state.features))
            share = partial(self._first_share, name)
            entries[name] = Entry(
                _when_asked(name, state), share, set_up, engine.raises_bound, engine.is_silent
            )
        helpers, team = plan.heuristics(state.features), self._team()
        runners = [Runner(state.race.run(entries), lambda: at.FALLBACK if self._without else 1)]
        if team.share:
            search = self._teamwork(helpers[:: -1 if state.features.weighted else 1])
            runners.insert(0, fading(search, lambda: self._team().share, team.fade, team.delay))
        if not state.run.heuristic:
            first, fade, _ = plan.local_search(state.kind)
            runners.insert(0, fading(start(helpers[0], state), lambda: first, fade))
        yield from share_out(runners)

    def _first_share(self, name: str) -> float:
        return plan.first_share(plan.CLASSES[self._state.kind], name)

    def _team(self) -> plan.Team:
        state, run = self._state, self._state.run
        return plan.team(state.kind, state.features, state.race, run.budget.left, run.heuristic)

    def _teamwork(self, names: list[str]) -> Search:
        state, piece = self._state, self._state.features
        # With the optimum in hand, a long proof is spared its last and hardest search. On meshes
        # crossover finds it soonest, so that opens.
        told = [state.race.forecasts.get(tree, 0) for tree in state.race.trees]
        has_tree = min(told) < at.OUT_OF_REACH if told else plan.CLASSES[state.kind].expects_tree
        is_limited = state.run.heuristic or state.run.budget.left < math.inf
        if not (has_tree or is_limited or piece.weighted or piece.many_pairs):
            yield from start("crossover", state)
        searches = [start(name, state) for name in names]
        yield from favour_the_fruitful(searches, state.bounds, least_share=at.SUPPORT)


def _when_asked(name: str, state: PieceState) -> Search:
    """The time left may have become too short for its set-up."""
    if fits(name, state):
        yield from ENGINES[name].start(state)
