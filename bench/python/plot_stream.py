"""Plots the CSV output of cyclekit-bench pilarczyk, balancing-time or balancing-error.

Usage: python bench/python/plot_stream.py OUT.png RESULTS.csv...
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

# A log axis cannot show the error of an optimal cycle.
SMALLEST_ERROR = 1e-7
LABELS = {"balancing": "balancing (approximate)", "howard": "cyclekit's howard"}


def draw_band(axes: Axes, rows: pd.DataFrame, x: str, y: str, label: str) -> None:
    """Draws the mean over the graphs of each setting, and shades their range."""
    spread = rows.groupby(x)[y].agg(["mean", "min", "max"]).clip(lower=SMALLEST_ERROR)
    axes.loglog(spread.index, spread["mean"], "o-", markersize=3, label=label)
    axes.fill_between(spread.index, spread["min"], spread["max"], alpha=0.2, linewidth=0)


def plot_tables(table: pd.DataFrame, panels: list[Axes]) -> None:
    for axes, column in zip(panels, ("megabytes", "seconds"), strict=True):
        for (method, arithmetic), rows in table.groupby(["method", "arithmetic"]):
            style = ("C0" if method == "karp" else "C1") + ("--" if arithmetic == "plain" else "-")
            axes.plot(rows["vertices"], rows[column], style, label=f"{method}, {arithmetic}")
        axes.set(xlabel="vertices", ylabel=column)
        axes.locator_params(axis="x", nbins=5)
    panels[0].set(yscale="log", title="Working memory")
    panels[1].set(title="Time")


def plot_times(table: pd.DataFrame, panels: list[Axes]) -> None:
    table["arcs"] = table.groupby("graph")["arcs"].transform("mean")
    for axes, family in zip(panels, ("sparse", "dense"), strict=True):
        for method, rows in table[table["graph"].str.startswith(family)].groupby("method"):
            slope = np.polyfit(np.log(rows["arcs"]), np.log(rows["seconds"]), 1)[0]
            print(f"{family}, {method}: time grows as m^{slope:.2f}")
            draw_band(axes, rows, "arcs", "seconds", f"{LABELS.get(method, method)}, {slope:.2f}")
        axes.set(xlabel="arcs", ylabel="seconds", title=f"Planted, {family}, with slopes")


def plot_errors(table: pd.DataFrame, panels: list[Axes]) -> None:
    titles = {"error": "Distance from the optimum", "gap": "Distance from the proven bound"}
    for axes, (column, title) in zip(panels, titles.items(), strict=True):
        for estimate, rows in table.groupby("estimate"):
            draw_band(axes, rows, "epsilon", column, str(estimate))
        epsilons = table["epsilon"].unique()
        axes.plot(epsilons, epsilons, "k:", label="guarantee")
        axes.set(xlabel="epsilon", title=title)


def main(output: str, *results: str) -> None:
    table = pd.concat(map(pd.read_csv, results), ignore_index=True)
    plot = {"vertices": plot_tables, "graph": plot_times, "epsilon": plot_errors}[table.columns[0]]
    figure, panels = plt.subplots(
        1, 2, figsize=(9, 4 if plot is plot_times else 3.5), layout="constrained"
    )
    plot(table, list(panels))
    for axes in panels:
        if plot is plot_times:  # Its lines leave no corner free.
            axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2)
        else:
            axes.legend(fontsize="small")
        axes.grid(alpha=0.3)
    figure.savefig(output, dpi=80)


if __name__ == "__main__":
    main(*sys.argv[1:])
