"""Runs the plan for a piece: its engines take turns on one thread, and tighten the same bounds."""

from contextlib import closing
from functools import lru_cache, partial

from pace.core.budget import Search
from pace.strategy import tables
from pace.strategy.catalog import ENGINES
from pace.strategy.plan import Plan, Prover, able, described, plan
from pace.strategy.state import PieceState
from pace.strategy.thresholds import LEAD, LONG_SHOT, REPLAN, SUPPORT
from pace.strategy.turns import Runner, fading, favour_the_fruitful, share_out, take_turns


def start(name: str, state: PieceState) -> Search:
    """An engine's search. It ends at once if the engine is unfit for the piece or the time left."""
    if name in able(state.features, state.limits()):
        engine = ENGINES[name]
        search = engine.start(state)
        yield from (
            search if engine.books_itself else state.ledger.booked(name, search, engine.climbs)
        )


def plan_now(state: PieceState) -> Plan:
    return plan(state.features, state.limits(), state.progress())


class Schedule:
    _plan: Plan  # the latest

    def __init__(self, state: PieceState, without: str | None = None) -> None:
        """`without` names an engine to leave out, since other workers search its tree."""
        self._state, self._without = state, without
        self._plan_for = lru_cache(1)(partial(plan, state.features))  # most slices change nothing

    def search(self) -> Search:
        """Tighten the bounds until they meet."""
        state = self._state
        piece = f"piece of {state.piece.candidates} candidates and {state.piece.demands} demands"
        try:
            if (forced := state.run.engine) and forced != self._without:
                yield from start(forced, state)
            if not state.bounds.closed:
                state.run.report.log(f"plan for a {piece}: {described(self._replan())}")
            programs = tables.search(state, lambda: self._replan().tables)
            race = take_turns([(LEAD, programs), (LEAD, self._searches())])
            yield from state.bounds.until_closed(race)
        finally:
            state.ledger.report(state.run.report, piece)

    def _replan(self) -> Plan:
        self._plan = self._plan_for(self._state.limits(), self._state.progress())
        return self._plan

    def _searches(self) -> Search:
        """The engines whose cost is unknown. Who takes part is settled by the first plan."""
        first = self._replan()
        provers = [
            Runner(start(name, self._state), partial(self._prover_share, name), prover.set_up)
            for name, prover in first.provers.items()
            if name != self._without
        ]
        teams = [
            fading(self._team(index), partial(self._team_share, index), team.fade, team.delay)
            for index, team in enumerate(first.improvers)
        ]
        spent = planned_at = 0.0
        proving = Runner(share_out(provers), lambda: LONG_SHOT if self._without else LEAD)
        with closing(share_out([*teams, proving])) as turns:
            for effort in turns:
                yield effort
                if (spent := spent + effort) >= planned_at * REPLAN:
                    planned_at = spent
                    self._replan()

    def _prover_share(self, name: str) -> float:
        prover, outlook = self._plan.provers.get(name, Prover(0.0)), self._state.outlook
        if prover.is_steady:
            return prover.share
        share = outlook.share(name, prover.share, ENGINES[name].climbs)
        return share * outlook.fade(name) if prover.fades else share

    def _team_share(self, index: int) -> float:
        return self._plan.improvers[index].share

    def _team(self, index: int) -> Search:
        state, team = self._state, self._plan.improvers[index]
        for name in team.opening:
            yield from start(name, state)
        searches = [start(name, state) for name in team.names]
        yield from favour_the_fruitful(searches, state.bounds, least_share=SUPPORT)
