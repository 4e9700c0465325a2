import random
from fractions import Fraction
from xml.etree import ElementTree

import matplotlib
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import cyclekit as ck
from support import run_python

# The best cycle is a-b-c; the cheapest cut is the arc from a to b.
ARCS = [("a", "b", 1, 1), ("b", "c", 4, 1), ("c", "a", 2, 2), ("b", "a", 5, 1), ("c", "d", 8, 1)]
EDGES = [arc[:3] for arc in ARCS]
CORNERS = {"a": (0, 0), "b": (1, 0), "c": (0, 1), "d": (1, 1)}


def plot(graph, result, **options):
    return ck.plot(graph, result, ax=Figure().add_subplot(), **options)


def texts(ax):
    return [text.get_text() for text in ax.texts]


def drawn(ax, role, names):
    """For each group of lines, the names that stand nearest to the two ends of each line."""
    at = {text.get_text(): text.get_position() for text in ax.texts if text.get_text() in names}

    def nearest(point):
        return min(at, key=lambda name: np.linalg.norm(point - at[name]))

    groups = [lines.get_segments() for lines in ax.collections if lines.get_gid() == role]
    return [sorted(nearest(line[0]) + nearest(line[-1]) for line in group) for group in groups]


def count(ax, role):
    return sum(len(lines.get_segments()) for lines in ax.collections if lines.get_gid() == role)


@pytest.mark.parametrize(
    ("solver", "title", "marked"),
    [
        (ck.min_mean_cycle, "Minimum cycle mean: 7/3", ["ab", "bc", "ca"]),
        (ck.max_ratio_cycle, "Maximum cycle ratio: 3", ["ab", "ba"]),
        (ck.min_geometric_mean_cycle, "Minimum geometric mean: 2", ["ab", "bc", "ca"]),
        (ck.cycle_means, "Minimum cycle means: 1 component", ["ab", "bc", "ca"]),
        (lambda g: ck.cycle_means(g)[0], "Optimal cycle mean of a component", ["ab", "bc", "ca"]),
        (ck.feedback_arc_set, "Feedback arc set: 1 arc, weight 1", ["ab"]),
        (ck.minmax_feedback_arc_set, "Feedback arc set: 1 arc, at most 1 into", ["ab"]),
        (lambda g: ck.min_spectral_radius(g, 1), "Least spectral radius: 0", ["ab"]),
    ],
)
def test_the_right_arcs_are_marked(solver, title, marked):
    ax = plot(ARCS, solver(ARCS))
    assert ax.get_title("left").startswith(title)
    assert drawn(ax, "marked", "abcd") == [marked]
    assert sorted(marked + drawn(ax, "edges", "abcd")[0]) == ["ab", "ba", "bc", "ca", "cd"]


def test_a_basis_has_one_colour_and_one_caption_for_each_cycle():
    basis = ck.min_cycle_basis(EDGES)
    ax = plot(EDGES, basis)
    assert drawn(ax, "marked", "abcd") == [["ab", "ba"], ["ab", "bc", "ca"]]
    assert [t.get_text() for t in ax.get_legend().get_texts()] == ["0: weight 6", "1: weight 7"]
    assert len({key.get_color() for key in ax.get_legend().legend_handles}) == 2


@pytest.mark.parametrize("size", [3, 12])
def test_one_cycle_of_a_basis(size):
    grid = nx.grid_2d_graph(size, size)
    for graph in (grid, list(grid.edges), nx.to_numpy_array(grid)):
        assert count(plot(graph, ck.min_cycle_basis(graph)[0]), "marked") == 4


def test_numbers_are_those_that_the_solver_used():
    assert {"4 / 1", "2 / 2"} <= set(texts(plot(ARCS, ck.min_ratio_cycle(ARCS))))
    assert "8" in texts(plot(ARCS, ck.min_mean_cycle(ARCS)))
    assert "8" not in texts(plot(ARCS, ck.min_mean_cycle(ARCS, weight=None)))
    extremes = [("a", "b", 1e308), ("b", "a", 1e308), ("a", "a", 0.1 + 0.2)]
    assert {"1e+308", "0.3"} <= set(texts(plot(extremes, ck.min_cycle_basis(extremes))))
    thirds = [("a", "a", Fraction(1, 3))]
    assert "1/3" in texts(plot(thirds, ck.min_mean_cycle(thirds)))


def test_given_positions_keep_their_shape():
    ax = plot(ARCS, None, pos=CORNERS)
    a, b, c, d = (np.array(t.get_position()) for t in ax.texts if t.get_text() in CORNERS)
    assert np.allclose([b - a, c - a, d - a] / (b - a)[0], [(1, 0), (0, 1), (1, 1)])
    with pytest.raises(ck.InputError, match=r"pos has no \(x, y\) for the vertex 'b'"):
        plot(ARCS, None, pos={"a": (0, 0)})
    assert count(plot(ARCS, None, pos=dict.fromkeys("abcd", (0, 0))), "edges") == 5


@pytest.mark.parametrize("length", [1, 2, 10, 70, 5000])
def test_a_cycle_in_a_large_graph(length):
    ring = [(v, (v + 1) % length, 0) for v in range(length)]
    graph = ck.DiGraph.from_edges(ring + [(v % length, v + length, 1) for v in range(5000)])
    for result in (ck.min_mean_cycle(graph), ck.cycle_means(graph)):
        ax = plot(graph, result)
        left_out = [int(t.split()[0].replace(",", "")) for t in texts(ax) if "more edges" in t]
        assert count(ax, "marked") + sum(left_out) == length
        assert 0 < count(ax, "edges") <= 200
        assert any(f"of {graph.num_vertices:,} vertices" in text for text in texts(ax))


@pytest.mark.parametrize(("length", "axis", "sign"), [(5, 0, 1), (40, 1, -1)])
def test_a_cut_is_drawn_in_layers(length, axis, sign):
    arcs = [(v, v + 1) for v in range(length)] + [(3, 1), (0, "aside"), ("aside", 4), (length, 2)]
    cut = ck.feedback_arc_set(arcs)
    along = {t.get_text(): sign * t.get_position()[axis] for t in plot(arcs, cut).texts}
    assert {(u, v) for u, v in arcs if along[str(u)] >= along[str(v)]} == set(cut.edges)
    assert all(along[str(u)] != along[str(v)] for u, v in arcs)


def test_a_large_basis_and_a_large_cut():
    grid = ck.generators.grid(40, 40)
    ax = plot(grid, ck.min_cycle_basis(grid))
    assert count(ax, "marked") == 4 * 30
    assert any("Drawn: 30 of 1,521 cycles" in text for text in texts(ax))

    triangles = [(3 * k + j, 3 * k + (j + 1) % 3, k + j) for k in range(100) for j in range(3)]
    ax = plot(triangles, ck.feedback_arc_set(triangles))
    assert count(ax, "edges") == 2 * count(ax, "marked") > 0
    assert "297" in texts(ax)  # the source of the heaviest cut arc


def test_unstored_graphs():
    def arcs(start, stop):
        sources = np.arange(start, stop)
        return sources, (sources + 1) % 5, sources

    implicit = ck.ImplicitDiGraph(5, arcs)
    assert count(plot(implicit, ck.min_mean_cycle(implicit)), "marked") == 5
    matrix = np.array([[np.inf, 0, 5], [7, np.inf, 0], [0, np.inf, 9]])
    assert drawn(plot(matrix, ck.min_mean_cycle(matrix)), "marked", {"0", "1", "2"}) == [
        ["01", "12", "20"]
    ]


@pytest.mark.parametrize("seed", range(12))
def test_awkward_graphs_stay_inside_the_picture(seed):
    rng = random.Random(seed)
    n, m = [(0, 0), (1, 0), (1, 6), (2, 9), (9, 7), (70, 0), (70, 75), (3, 200)][seed % 8]
    columns = [[rng.randrange(n) for _ in range(m)] for _ in range(3)]
    digraph, graph = ck.DiGraph(*columns, num_vertices=n), ck.Graph(*columns, num_vertices=n)
    for pair in [
        (digraph, ck.negative_cycle(digraph)),
        (digraph, ck.cycle_means(digraph)),
        (digraph, ck.feedback_arc_set(digraph, "greedy")),
        (graph, ck.min_cycle_basis(graph)),
    ]:
        ax = plot(*pair)
        lines = [s for group in ax.collections if group.get_gid() for s in group.get_segments()]
        assert len(lines) >= min(m, 1)
        assert all(ax.viewLim.count_contains(line) == len(line) for line in lines)


def test_labels_stay_text(tmp_path):
    names = [r"$\frac{$", "$x$", "bell\a\x1b[2J\n", "<b>&", "lone\ud800", "x" * 500]
    ring = list(zip(names, names[1:] + names[:1], strict=True))
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ck.plot(ring, ck.min_mean_cycle(ring), tmp_path / "ring.svg")
    written = {element.text for element in ElementTree.parse(tmp_path / "ring.svg").iter()}
    shown = {r"$\frac{$", "$x$", r"bell\x07\x1b[2J\n", "<b>&", r"lone\ud800", "x" * 21 + "…"}
    assert shown <= written


def test_files(tmp_path):
    best = ck.min_mean_cycle(ARCS)
    for name in ("a.PNG", "b.png", "c.pdf"):
        ck.plot(ARCS, best, tmp_path / name)
    assert (tmp_path / "a.PNG").read_bytes() == (tmp_path / "b.png").read_bytes()
    assert (tmp_path / "c.pdf").read_bytes().startswith(b"%PDF")
    red, green = np.moveaxis(imread(tmp_path / "b.png"), 2, 0)[:2]
    assert np.count_nonzero(red - green > 0.5) > 1000
    for name, fault in [("d.txt", "must end in"), ("d", "must end in"), ("no/d.png", "no folder")]:
        with pytest.raises(ck.InputError, match=fault):
            ck.plot(ARCS, best, tmp_path / name)
    assert len(list(tmp_path.iterdir())) == 3


def test_a_result_of_another_graph():
    for solver in (ck.min_mean_cycle, ck.cycle_means, ck.min_cycle_basis, ck.feedback_arc_set):
        with pytest.raises(ck.InputError, match="does not belong to this graph"):
            plot(EDGES[::-1], solver(EDGES))
    with pytest.raises(ck.InputError, match="cannot plot a list"):
        plot(ck.min_mean_cycle(EDGES), EDGES)


def test_only_matplotlib_is_needed(tmp_path):
    code = f"""
        import sys
        sys.modules.update(dict.fromkeys(["networkx", "igraph", "pandas", "matplotlib"]))
        edges = [(0, 1), (1, 0)]
        try:
            ck.plot(edges, None)
        except ImportError as error:
            print(error)
        del sys.modules["matplotlib"]
        ck.plot(edges, ck.min_cycle_basis(edges), {str(tmp_path / "basis.png")!r})
        assert "matplotlib.pyplot" not in sys.modules
        ax = ck.plot(edges, ck.min_mean_cycle(edges))
        assert ax is sys.modules["matplotlib.pyplot"].gca()
    """
    assert "pip install 'cyclekit[plot]'" in run_python(code, MPLBACKEND="agg")
    assert (tmp_path / "basis.png").exists()
