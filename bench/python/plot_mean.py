"""Draws the table of `cyclekit-bench mean` as bars.

Usage: cyclekit-bench mean ... | python bench/python/plot_mean.py OUT.png
"""

import sys

from matplotlib.figure import Figure

# A solver's column in the table, and its colour.
SOLVERS = {"cyclekit": (3, "#0b6e99"), "LEMON's Howard": (5, "#e0a030"), "Boost": (7, "#9a9a9a")}


def main(path: str) -> None:
    rows = [line.strip("|\n").split("|") for line in sys.stdin if line.startswith("| ")][1:]
    figure = Figure(figsize=(9, 3.8), dpi=100, layout="constrained")
    axes = figure.subplots()
    width = 0.8 / len(SOLVERS)
    for place, (name, (column, colour)) in enumerate(SOLVERS.items()):
        times = [float(row[column].strip(" >").split()[0]) for row in rows]
        positions = [k + (place - 1) * width for k in range(len(rows))]
        axes.bar(positions, times, width, label=name, color=colour)
    axes.set_xticks(range(len(rows)), [row[0].strip().replace(":", "\n") for row in rows], size=8)
    axes.set(yscale="log", ylabel="milliseconds (less is better)")
    axes.set_title("Minimum mean cycle on one thread")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper left")
    figure.savefig(path)


if __name__ == "__main__":
    main(sys.argv[1])
