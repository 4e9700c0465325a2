"""Draws how many times faster than LEMON the tables of `cyclekit-bench mean` find us.

Usage: cyclekit-bench mean ... | python bench/python/plot_mean.py OUT.png
"""

import sys
from collections.abc import Iterable

from matplotlib.figure import Figure

SHUFFLED = ":shuffled"


def read_ratios(lines: Iterable[str]) -> dict[str, float]:
    """Returns the ratio beside LEMON's time, by graph. The lines may hold several tables."""
    ratios, column = {}, 0
    for line in lines:
        cells = [cell.strip(" >×") for cell in line.strip("|\n").split("|")]
        if cells[0] == "Graph":
            column = cells.index("LEMON, ms") + 1 if "LEMON, ms" in cells else 0
        elif column and line.startswith("| "):
            ratios[cells[0]] = float(cells[column])
    return ratios


def main(path: str) -> None:
    ratios = read_ratios(sys.stdin)
    names = sorted((name for name in ratios if not name.endswith(SHUFFLED)), key=ratios.__getitem__)
    figure = Figure(figsize=(9, 4.2), dpi=100, layout="constrained")
    axes = figure.subplots()
    for suffix, label, style in [("", "as numbered", "o"), (SHUFFLED, "shuffled", "x")]:
        places = [k for k, name in enumerate(names) if name + suffix in ratios]
        axes.plot(places, [ratios[names[k] + suffix] for k in places], style, label=label)
    axes.axhline(1, color="black", linewidth=0.8)
    axes.set_xticks(range(len(names)), names, size=8, rotation=45, ha="right")
    axes.set(yscale="log", ylabel="LEMON's time over ours")
    axes.set_yticks(ticks := [1, 3, 10, 30, 100, 300], map(str, ticks))
    axes.set_title("Minimum mean cycle on one thread, beside LEMON's Howard")
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper left")
    figure.savefig(path)


if __name__ == "__main__":
    main(sys.argv[1])
