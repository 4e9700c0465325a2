"""The pictures of a cycle basis and of the sizes of relevant cycles."""

import math
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._basis.result import CycleBasis
from .._basis.rings import RelevantCycles, show_count
from .._interop import Attribute, as_graph
from .._numbers import Weight
from .._text import counted, show_number
from .subject import Chart, Subject, same_edges, short_number, subject_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# More different weights than this are gathered into ranges of equal width.
_MOST_BARS = 40
# The axis is logarithmic if the tallest bar of cycles is this many times that of the families.
_LINEAR_RANGE = 20
# The names under the bars are thinned out until they have about this many characters in all.
_AXIS_CHARACTERS = 48
_TITLE_DIGITS = 9


@subject_of.register
def _basis(result: CycleBasis, graph: Any, weight: Attribute, time: Attribute) -> Subject:
    return Subject(
        graph=same_edges(as_graph(graph, weight), result.graph),
        title=f"Minimum cycle basis: {counted(len(result), 'cycle')}, "
        f"weight {show_number(result.weight)}",
        kind="cycles",
        edge_ids=result.edge_ids,
        offsets=result.offsets,
        caption=lambda k: f"{k}: weight {short_number(result[k].weight)}",
    )


@subject_of.register
def _rings(result: RelevantCycles, graph: Any, weight: Attribute, time: Attribute) -> Chart:
    same_edges(as_graph(graph, weight), result.graph)
    return Chart(partial(_draw_ring_sizes, result))


def _draw_ring_sizes(rings: RelevantCycles, ax: "Axes") -> None:
    """Draws how many relevant cycles and how many families there are of each weight."""
    families = counted(len(rings.families), "family", "families")
    count = show_count(rings.count, ",", _TITLE_DIGITS)
    ax.set_title(f"Relevant cycles: {count} in {families}", loc="left")
    ax.set_xlabel("edges in a cycle" if (rings.graph.weights == 1).all() else "weight of a cycle")
    ax.spines[["top", "right"]].set_visible(False)
    if not rings:
        ax.set(xticks=[], yticks=[])
        return
    starts = rings._families["level_offsets"]
    names, bars = _bars(rings._weights(starts[:-1]))
    series = {
        "relevant cycles": np.zeros(len(names), object),
        "families": np.zeros(len(names), object),
    }
    np.add.at(
        series["relevant cycles"],
        bars,
        np.add.reduceat(rings._counts().astype(object), starts[:-1]),
    )
    np.add.at(series["families"], bars, np.diff(starts).astype(object))

    # A count can be too large for a float, so a logarithmic axis is made by hand, from 0.5 up.
    logarithmic = series["relevant cycles"].max() > _LINEAR_RANGE * series["families"].max()
    for shift, (name, counts) in zip((-0.2, 0.2), series.items(), strict=True):
        heights = [math.log10(2 * count or 1) for count in counts] if logarithmic else list(counts)
        bottom = math.log10(0.5) if logarithmic else 0
        ax.bar(np.arange(len(names)) + shift, heights, 0.4, bottom, label=name)
    ax.locator_params(axis="y", integer=True)
    if logarithmic:
        ax.yaxis.set_major_formatter(lambda power, _: f"$10^{{{power:.0f}}}$")
    step = -(-len(names) * max(map(len, names)) // _AXIS_CHARACTERS)
    ax.set_xticks(range(0, len(names), step), names[::step])
    ax.set_ylabel("number")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _bars(weights: list[Weight]) -> tuple[list[str], list[int]]:
    """Returns the name of each bar, and the bar of each of these weights, which are in order."""
    low, high = weights[0], weights[-1]
    if isinstance(low, int) and isinstance(high, int) and high - low < _MOST_BARS:
        return list(map(str, range(low, high + 1))), [int(weight - low) for weight in weights]
    if len(weights) <= _MOST_BARS or low == high or high == math.inf:
        return list(map(short_number, weights)), list(range(len(weights)))
    width = (Fraction(high) - Fraction(low)) / _MOST_BARS
    middles = [Fraction(low) + (k + Fraction(1, 2)) * width for k in range(_MOST_BARS)]
    bars = [min((Fraction(weight) - Fraction(low)) // width, _MOST_BARS - 1) for weight in weights]
    return [f"{float(middle):.3g}" for middle in middles], bars
