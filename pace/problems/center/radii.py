"""The search of the radii, between a proven one and that of the best solution."""

import math
import sys
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from pace.compiled.jit import Array
from pace.core.budget import finished
from pace.core.errors import Infeasible
from pace.core.metric import Metric
from pace.core.report import Report
from pace.core.run import Run
from pace.heuristics.greedy import packing_bound
from pace.problems.center.clients import Cover, KnownClients
from pace.problems.implicit.steps import ShortSearches, at_most
from pace.problems.terms import Terms
from pace.strategy import thresholds

_CENTER_ROUGH = 20_000  # clients, from which it starts with a rough answer and bound under a limit
_PASSES = 300  # over the arcs, for each local search
_GROWTH = 4  # farthest-first adds a site for so many that it has
_MANY_PICKS = 30  # with fewer, it needs only a few quick passes over the clients
_SAMPLED, _HALVINGS = 4, 3  # for a rough bound: clients for each pick, and radii to try
_GLANCE = 0.05  # the effort for a radius while the hard ones are still being located
_WIDEST, _NARROWEST = 0.16, 1e-4  # gaps that the bound is raised to, as shares of it
_CLOSE = 0.002  # the gap at which bisection from above ends
_PROOF_SHARE = 0.9  # of the time left; the rest raises the bound, if the proof fails
_BYSTANDERS = 5000  # clients that centring heeds beside the known ones, and adds in each stage
_SHARPNESS = (60, 250, 1000)  # of these stages ...
_HOPE = 2.0  # ... of which the next follows if the best radius is missed by this over the sharpness


class Solution(NamedTuple):
    sites: Array
    radius: float


class Radii:
    def __init__(self, metric: Metric, terms: Terms, picks: int, run: Run) -> None:
        """`picks` are beside the included sites."""
        self._metric, self._picks, self._included = metric, picks, np.flatnonzero(terms.include)
        self._run = replace(run, report=Report(engines=run.report.engines)).nested()
        self._log, self._rng = run.report.log, np.random.default_rng(run.seed)
        self._last, self._served = self._included, metric.nearest(self._included)
        self._free, served = ~terms.include & ~terms.exclude, self._served[1]
        self._no_clients = partial(KnownClients, metric, np.flatnonzero(self._free), served)
        self._known = self._no_clients()
        self._closest, least = metric.nearest(np.flatnonzero(~terms.exclude))
        for client in np.flatnonzero(self._closest < 0)[:1]:
            raise Infeasible(f"no allowed site has a route to {metric.clients.names[client]!r}")
        self.lower = float((least if picks else served).max(initial=0))
        self.best = Solution(self._included, math.inf)
        self._is_hurried = False

    def guess(self) -> bool:
        """Whether random sites gave a solution. They are tried if farthest-first would be slow."""
        clients = len(self._closest)
        if self._picks < _MANY_PICKS or clients < _CENTER_ROUGH:
            return False
        lucky = np.random.default_rng(self._run.seed).integers(clients, size=self._picks)
        sites = np.union1d(self._included, self._closest[lucky])
        self.best = Solution(sites, float(self._metric.nearest(sites)[1].max()))
        self._is_hurried = self.best.radius < math.inf
        return self._is_hurried

    def start(self, hint: Array | None) -> None:
        """Find a first solution whatever the time limit, unless a guess gave one."""
        if hint is not None:
            self._farthest_first(np.flatnonzero(hint))
        self._farthest_first(self._included)
        if self.best.radius == math.inf:
            endless = replace(self._run.budget, deadline=math.inf)
            if not self._suffices(sys.float_info.max, replace(self._run, budget=endless)):
                sites = self._picks + len(self._included)
                raise Infeasible(f"no {sites} sites have routes to all clients")

    def bound_roughly(self) -> None:
        """A first bound: a radius fails if more sampled clients than picks share no site.

        On many clients, the exact search may need more than the time limit for its first bound.
        """
        clients, rng = len(self._closest), np.random.default_rng(self._run.seed)
        sampled = _SAMPLED * (self._picks + 1)
        if clients < max(_CENTER_ROUGH, sampled):
            return
        sample, radius = self._no_clients(), self.best.radius / 2
        sample.learn(rng.integers(clients, size=sampled))
        for _ in range(_HALVINGS):
            if (radius := radius / 2) <= self.lower or self._run.budget.expired:
                return
            instance = sample.cover(radius, radius).instance
            if not instance.options.sizes().all() or packing_bound(instance) > self._picks:
                self.lower = radius
                return

    def settle(self, radius: float) -> None:
        """Find a solution within this radius, or prove that there is none."""
        if self.lower <= radius < self.best.radius:
            self._suffices(radius, self._run)

    def minimise(self) -> None:
        """Only the radius just below the optimum needs a proof, so others get little effort.

        With dense sites there are too many radii to test each. The radius is then proven within 16%
        of the optimum, then 4%, then 1%.
        """
        run = replace(self._run, budget=self._run.budget.share(_PROOF_SHARE))
        if self._is_dense(self.best.radius / 2):
            self._ascend(run, step=4)
        self._ascend(glance := run.nested(effort=_GLANCE), step=2)
        self._descend(glance)
        while self._is_open and self._suffices(math.nextafter(self.best.radius, 0), run):
            pass
        self._ascend(self._run, step=1.2)

    @property
    def _is_open(self) -> bool:
        return self.lower < self.best.radius

    def _is_dense(self, radius: float) -> bool:
        return self._known.ball(radius) > thresholds.CENTER_BALL

    def _ascend(self, run: Run, step: float) -> None:
        """Refute radii ever closer to the best one, until the effort for one of them is spent."""
        gap = _WIDEST
        while self._is_open and gap > _NARROWEST:
            if (radius := self.best.radius / (1 + gap)) <= self.lower:
                gap /= step
            elif self._suffices(radius, run, self.best.radius) is None:
                return

    def _descend(self, run: Run) -> None:
        """Bisect, and count a radius as too small if it is not decided."""
        floor = self.lower
        while self.best.radius - floor > _CLOSE * self.best.radius and not run.budget.expired:
            radius = floor + (self.best.radius - floor) / 2
            floor = max(self.lower, floor if self._suffices(radius, run) else radius)

    def _suffices(self, radius: float, run: Run, enough: float | None = None) -> bool | None:
        """Whether the picks can reach every client within the radius. None if the effort is spent.

        It is also true as soon as a solution is below `enough`.
        """
        enough = enough or math.nextafter(radius, math.inf)
        while self.best.radius >= enough:
            if run.budget.expired:
                return None
            cover = self._known.cover(radius, min(self.best.radius, sys.float_info.max))
            verdict, chosen = self._covered(cover, run)
            if verdict is False:
                self.lower = cover.beyond
            if not verdict:
                word = "is too small" if verdict is False else "stays open"
                self._log(f"radius {radius:g} {word} on {cover.instance.demands} clients")
                return verdict
            self._examine(cover.sites[chosen], radius)
        self._log(f"radius {self.best.radius:g} suffices")
        return True

    def _examine(self, sites: Array, radius: float) -> None:
        """Learn clients that the picks miss. Among dense sites, central picks show better ones."""
        known = len(self._known)
        if self._is_dense(radius) and len(sites):
            self._farthest_first(np.append(self._included, self._centred(sites)), radius)
        if len(self._known) == known:
            self._farthest_first(np.append(self._included, sites), radius)

    def _centred(self, sites: Array) -> Array:
        """Move the picks to better centres: for a sample of the clients, then for the farthest."""
        stride = 1 + len(self._closest) // _BYSTANDERS
        clients = np.append(np.arange(0, len(self._closest), stride), self._known.members)
        for sharpness in _SHARPNESS:
            central = self._metric.centred(self._included, sites, clients, sharpness)
            sites = np.unique(np.where(self._free[central], central, sites))
            distances = self._nearest(np.append(self._included, sites))[1]
            if distances.max() > (1 + _HOPE / sharpness) * self.best.radius:
                break
            edge = np.quantile(distances[::stride], 1 - 1 / stride)
            clients = np.append(clients, np.flatnonzero(distances > edge)[: 2 * _BYSTANDERS])
        return sites

    def _covered(self, cover: Cover, run: Run) -> tuple[bool | None, Array]:
        """Whether the picks can cover the instance, and if so which."""
        instance, picks = cover.instance, self._picks
        if not instance.options.sizes().all():
            return False, np.arange(0)
        near, searches = np.isin(cover.sites, self._last), ShortSearches(self._rng)
        found = finished(at_most(instance, picks, near, searches, _PASSES, run))
        return found.value <= picks or (False if found.bound > picks else None), found.chosen

    def _nearest(self, sites: Array) -> tuple[Array, Array]:
        if not np.array_equal(sites, self._last):
            self._last, self._served = sites, self._metric.nearest(sites)
        return self._served

    def _farthest_first(self, sites: Array, radius: float = 0.0) -> None:
        """Spend the spare picks beside the farthest clients, and keep the best solution.

        The clients that are farthest from each site, and beyond the radius, become known.
        """
        while not (self._is_hurried and self._run.budget.expired):
            serving, distances = self._nearest(sites)
            self._known.learn(worst := _farthest_of_each(serving, distances, radius))
            if (reach := float(distances.max(initial=0))) < self.best.radius:
                self.best = Solution(sites, reach)
            room = self._picks + len(self._included) - len(sites)
            new = self._closest[worst[: min(room, 1 + len(sites) // _GROWTH)]]
            if not len(new := np.setdiff1d(new, sites)):
                return
            sites = np.append(sites, new)


def _farthest_of_each(serving: Array, distances: Array, radius: float) -> Array:
    """For each site, its farthest client if that is beyond the radius. The farthest come first."""
    missed = np.flatnonzero(distances > radius)
    most = np.zeros(serving.max(initial=0) + 2)
    np.maximum.at(most, serving[missed], distances[missed])
    missed = missed[distances[missed] == most[serving[missed]]]
    missed = missed[np.unique(serving[missed], return_index=True)[1]]
    return missed[np.argsort(-distances[missed], kind="stable")]
