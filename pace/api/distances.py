"""`pace.Distances`: how far each client is from each site."""

from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from pace.core.notes import in_keywords
from pace.core.result import Number, Result

if TYPE_CHECKING:  # importing the package must not load NumPy
    from pace.compiled.csr import Csr
    from pace.core.inputs import Hypergraph
    from pace.core.metric import Metric
    from pace.formats.objects.labels import Reading


class Assignment(NamedTuple):
    site: Hashable | None
    distance: float


class Distances:
    """The distances from the sites that may be chosen to the clients that they serve.

    Args:
        matrix: A row for each client and a column for each site: lists, an array or a table.
            A table keeps its labels, and others count from 0. ``inf`` means no route. So does NaN,
            and what a sparse matrix does not store, with a warning.

    Raises:
        InputError: A distance is negative or no number, or a name occurs twice.

    Example:
        >>> pace.Distances([[0, 7], [4, 3]]).nearest({0, 1})
        {0: Assignment(site=0, distance=0), 1: Assignment(site=1, distance=3)}
    """

    def __init__(self, matrix: Any) -> None:
        with _at_work():
            from pace.formats.objects.distances import from_matrix

            self._metric = from_matrix(matrix)

    @classmethod
    def from_points(cls, clients: Any, sites: Any = None) -> "Distances":
        """Straight distances in the plane, or great-circle metres on the Earth.

        Args:
            clients: Pairs (x, y), an array of them, a mapping from names to pairs, a table, or a
                GeoDataFrame. Only a geographic CRS, or columns called like "lat" and "lon", make
                them degrees. A table's index or its column "id" names them; others count from 0.
            sites: The same, in any CRS. Without them, every client is a site.

        Returns:
            The distances. None is computed before it is needed.

        Raises:
            InputError: A coordinate is missing or out of range, or only one of the two has degrees.

        Example:
            >>> pace.Distances.from_points([(0, 0), (3, 4)]).nearest([0])[1].distance
            5.0
            >>> towns = {"id": ["Bonn", "Köln"], "lat": [50.73, 50.94], "lon": [7.10, 6.96]}
            >>> round(pace.Distances.from_points(towns).nearest(["Bonn"])["Köln"].distance)
            25336
        """
        with _at_work():
            from pace.formats.objects.points import from_points

            return cls._of(from_points(clients, sites))

    @classmethod
    def from_table(
        cls,
        table: Any,
        client: Hashable | None = None,
        site: Hashable | None = None,
        distance: Hashable | None = None,
    ) -> "Distances":
        """From a long table, with a row for each pair that has a route.

        Args:
            table: Of pandas, Polars or Arrow; or rows (client, site, distance).
            client: The name of the clients' column. All three can be left out where the names say
                which is which.
            site: The name of the sites' column.
            distance: The name of the distances' column.

        Returns:
            The distances. A pair that the table lacks has no route, nor has a negative distance.

        Raises:
            InputError: The columns are unclear, or a name is missing.

        Example:
            >>> rows = [("Ada", "north", 4), ("Ada", "south", 9), ("Bo", "south", 2)]
            >>> sorted(pace.Distances.from_table(rows).within(9)["south"])
            ['Ada', 'Bo']
        """
        with _at_work():
            from pace.formats.objects.distances import from_table

            return cls._of(
                from_table(table, {"client": client, "site": site, "distance": distance})
            )

    @classmethod
    def from_graph(
        cls, G: Any, length: str | None = "length", *, clients: Any = None, sites: Any = None
    ) -> "Distances":
        """The lengths of shortest paths from the sites to the clients.

        Args:
            G: A NetworkX graph or multigraph, as OSMnx gives. One-way streets count in their
                direction: where the clients travel, pass ``G.reverse()``.
            length: The attribute of the edges. With None, each counts as 1.
            clients: The nodes to serve, if not all.
            sites: The nodes that may be chosen, if not all.

        Returns:
            The distances, in the unit of *length*.

        Raises:
            InputError: An edge has no length or a negative one, or a node is unknown.

        Example:
            >>> import networkx as nx
            >>> pace.Distances.from_graph(nx.path_graph("abc"), None).nearest(["a"])["c"]
            Assignment(site='a', distance=2)
        """
        with _at_work():
            from pace.formats.objects.distances import from_graph

            return cls._of(from_graph(G, length, clients, sites))

    def within(self, radius: Number | str) -> "Reach":
        """The clients within the radius of each site, for `set_cover` and `max_coverage`.

        Args:
            radius: In the unit of the distances, or with its own, as in "2km". A distance equal
                to it counts.

        Returns:
            A mapping from each site to its clients. It also remembers the clients that no site
            reaches, which make `set_cover` infeasible and count in a result's ``coverage``.

        Raises:
            InputError: The radius is negative, or gives over 500 million pairs.

        Example:
            >>> dict(pace.Distances([[0, 7], [4, 3]]).within(4))
            {0: frozenset({0, 1}), 1: frozenset({1})}
        """
        with _at_work(), in_keywords():
            from pace.formats.located import reach
            from pace.formats.objects.options import read_radius

            return Reach(reach(self._metric, read_radius(radius)))

    def nearest(self, sites: Any) -> dict[Hashable, Assignment]:
        """For each client, the nearest of these sites and its distance.

        Args:
            sites: Their names, or a `Result`.

        Returns:
            A pair ``(site, distance)`` by client, or ``(None, inf)`` where no site has a route.

        Raises:
            InputError: A site is unknown.

        Example:
            >>> pace.Distances([[0, 7], [4, 3]]).nearest([0])[1]
            Assignment(site=0, distance=4)
        """
        with _at_work():
            import numpy as np

            from pace.formats.objects.vertices import read_vertices

            metric, given = self._metric, sites.vertices if isinstance(sites, Result) else sites
            chosen = read_vertices(self._reading().candidates, given, "sites")
            serving, distances = metric.nearest(np.unique(np.array(chosen, int)))
        names = [*metric.sites.names, None]
        found = map(Assignment, map(names.__getitem__, serving), map(metric.shown, distances))
        return dict(zip(metric.clients.names, found, strict=True))

    def __repr__(self) -> str:
        from pace.formats.summary import summary_of_distances

        return f"<pace distances from {summary_of_distances(self._metric)}>"

    @classmethod
    def _of(cls, metric: "Metric") -> "Distances":
        distances = cls.__new__(cls)
        distances._metric = metric
        return distances

    def _reading(self) -> "Reading[Hypergraph]":
        from pace.distances.reach import within

        return Reach(within(self._metric, None))._reading()


class Reach(Mapping[Hashable, frozenset[Hashable]]):
    """What `Distances.within` returns. A set is built only when it is looked at."""

    def __init__(self, source: "Hypergraph") -> None:
        self._source = source

    def __getitem__(self, site: Hashable) -> frozenset[Hashable]:
        clients = self._covers.at(self._index[site]).tolist()
        return frozenset(map(self._source.demand_labels.__getitem__, clients))

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._source.labels)

    def __len__(self) -> int:
        return len(self._source.labels)

    def __repr__(self) -> str:
        from pace.formats.summary import summary

        return f"<what each site reaches, from {summary(self._source)}>"

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {site: index for index, site in enumerate(self)}

    @cached_property
    def _covers(self) -> "Csr":
        from pace.compiled import csr

        return csr.transpose(self._source.sets, len(self))

    def _reading(self, universe: Any = None) -> "Reading[Hypergraph]":
        from pace.formats.objects import from_source

        return from_source(self._source, universe, in_rows=True)


def _at_work() -> Any:
    from pace.core import forks

    return forks.at_work()
