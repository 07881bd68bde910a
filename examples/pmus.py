"""Where do the fewest phasor measurement units (PMUs) observe a power grid? Writes pmus.png.

The grid is the IEEE 118-bus case, as pandapower ships it.
"""

import json

import matplotlib.pyplot as plt
import networkx as nx
import pandapower.networks
import pandapower.topology

import pace


def draw(net: pandapower.pandapowerNet, plans: dict[str, pace.Result]) -> None:
    lines = nx.Graph(pandapower.topology.create_nxgraph(net))
    places = {bus: json.loads(point)["coordinates"] for bus, point in net.bus.geo.items()}
    figure, panels = plt.subplots(1, len(plans), figsize=(11, 5), layout="constrained")
    for axes, (title, plan) in zip(panels, plans.items(), strict=True):
        measured = nx.node_boundary(lines, plan.vertices)
        nx.draw_networkx_edges(lines, places, ax=axes, edge_color="#b8b8b8")
        for label, buses, size, colour, shape in (
            ("PMU", plan.vertices, 60, "#d55e00", "s"),
            ("next to a PMU", measured, 20, "#0072b2", "o"),
            ("by Kirchhoff's law", {*lines} - measured - plan.vertices, 40, "#009e73", "D"),
        ):
            nx.draw_networkx_nodes(
                lines, places, [*buses], size, colour, shape, ax=axes, label=label
            )
        axes.set(title=f"{plan.value} PMUs: {title}", frame_on=False)
    panels[0].legend(frameon=False)
    figure.savefig("pmus.png", dpi=100)


net = pandapower.networks.case118()
grid = pace.read(net, ext_grid_injects=True)  # the external grid counts as a generator
largest = set(net.gen.nlargest(5, "p_mw").bus)

fewest = pace.power_dominating_set(grid)
at_generators = pace.power_dominating_set(grid, include=largest)
with_spares = pace.power_dominating_set(grid, redundant=True)

print(f"{fewest.value} PMUs observe all {len(net.bus)} buses")
print(f"{at_generators.value} if the five largest generators each get one")
print(f"{with_spares.value} if any one PMU may fail")
print("all proven:", fewest.optimal and at_generators.optimal and with_spares.optimal)
draw(net, {"the fewest": fewest, "any one may fail": with_spares})
