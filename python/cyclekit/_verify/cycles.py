"""Checks the shortest cycle and the best few: the cycles themselves, and that none is missing."""

import reprlib
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._cycles.problem import Problem
from .._cycles.result import BestCycles, ListedCycles, ShortestCycle, SimpleCycle
from .._errors import InputError, VerificationError
from .._graph import DiGraph, internals
from .._interop import Attribute, GraphLike, as_either_graph, as_wide_either_graph
from .._numbers import first_true
from .._results import Cycle
from .common import Unchecked, check, checked_edge_ids, require
from .cycle_lists import (
    Indices,
    check_cycle_weights,
    check_same_edges,
    check_walks,
    checked_listing,
    checked_offsets,
)
from .geometric import Rates
from .missing_cycles import check_none_missing, edge_set_marks, exact_values

# A result file leaves out a product whose numerator or denominator has more bits than this.
MAX_STORED_PRODUCT_BITS = 6000


def is_storable(product: Fraction) -> bool:
    """Returns whether a product is short enough for a result file."""
    return max(product.as_integer_ratio()).bit_length() <= MAX_STORED_PRODUCT_BITS


def check_product(stated: Any, product: Fraction | None, what: str) -> None:
    """Requires a stated product to be the true one. One that is too long to store may be None."""
    is_left_out = stated is None and product is not None and not is_storable(product)
    require(is_left_out or stated == product, f"the product of {what} is not that of its edges")


@check.register
def _check_shortest_cycle(
    result: ShortestCycle, graph: GraphLike, weight: Attribute, time: Attribute
) -> Unchecked:
    question = ListedCycles(
        k=1, max_length=None, through=result.through, by="weight", maximize=False, cycles=[]
    )
    problem = _problem(question, graph, weight)
    return _check_answer(problem, *_checked_cycles(problem, [result]))


@check.register
def _check_one_cycle(
    result: SimpleCycle, graph: GraphLike, weight: Attribute, time: Attribute
) -> None:
    by: Any = "weight" if result.product is None else "product"
    question = ListedCycles(k=1, max_length=None, through=None, by=by, maximize=False, cycles=[])
    _checked_cycles(_problem(question, graph, weight), [result])


@check.register
def _check_listed_cycles(
    result: ListedCycles, graph: GraphLike, weight: Attribute, time: Attribute
) -> Unchecked:
    problem = _problem(result, graph, weight)
    return _check_answer(problem, *_checked_cycles(problem, result.cycles))


@check.register
def _check_best_cycles(
    result: BestCycles, graph: GraphLike, weight: Attribute, time: Attribute
) -> Unchecked:
    problem = _problem(result, graph, weight)
    stored, is_directed = problem.graph, isinstance(problem.graph, DiGraph)
    require(
        isinstance(result.graph, DiGraph) == is_directed,
        f"the result is of {'an undirected' if is_directed else 'a directed'} graph",
    )
    edge_ids = checked_edge_ids(stored, result.edge_ids)
    offsets = checked_offsets(result.offsets, len(edge_ids))
    signs = np.asarray(result.signs)
    require(
        signs.shape == edge_ids.shape and np.all((signs if is_directed else np.abs(signs)) == 1),
        "the signs are not one direction for each edge id",
    )
    check_walks(stored, offsets, edge_ids, signs > 0)
    check_same_edges(result.graph, stored, edge_ids, "the result")
    stated, true = result._wide, problem.wide
    require(
        stated is true
        if stated is None or true is None
        else np.array_equal(stated[edge_ids], true[edge_ids]),
        "the result holds other rates than the graph",
    )
    return _check_answer(problem, offsets, edge_ids)


def _problem(question: BestCycles | ListedCycles, graph: GraphLike, weight: Attribute) -> Problem:
    """Returns the graph with the question that a result says it answers."""
    require(question.by in ("weight", "product"), "by is neither 'weight' nor 'product'")
    for name in ("k", "max_length"):
        value = getattr(question, name)
        require(value is None or (type(value) is int and value > 0), f"{name} is not a count")
    stored, wide = (
        as_wide_either_graph(graph, weight)
        if question.by == "product"
        else (as_either_graph(graph, weight), None)
    )
    problem = Problem(
        stored, wide, question.k, question.max_length, None, question.by, bool(question.maximize)
    )
    if question.through is None:
        return problem
    try:
        return replace(problem, through=internals(stored).vertex_of(question.through))
    except InputError:
        raise VerificationError(f"{reprlib.repr(question.through)} is not a vertex") from None


def _checked_cycles(problem: Problem, cycles: Sequence[Cycle]) -> tuple[Indices, Indices]:
    """Checks every field of these cycles, and returns their offsets and their edge ids."""
    graph = problem.graph
    offsets, edge_ids = checked_listing(graph, cycles)
    if isinstance(graph, DiGraph):
        vertices = [vertex for cycle in cycles for vertex in cycle.vertices]
        require(vertices == internals(graph).sources_of(edge_ids), "a cycle passes an arc backward")
    if problem.wide is None:
        check_cycle_weights(graph, cycles, offsets, edge_ids)
    else:
        totals = np.add.reduceat(problem.wide[edge_ids], offsets[:-1]).tolist()
        require([cycle.weight for cycle in cycles] == totals, "a weight is not that of its edges")
    products: Any = [None] * len(cycles)
    if problem.by == "product":
        products = Rates(graph, problem.wide).products(offsets, edge_ids)
    for k, (cycle, product) in enumerate(zip(cycles, products, strict=True)):
        check_product(getattr(cycle, "product", None), product, f"cycle {k}")
    return offsets, edge_ids


def _check_answer(problem: Problem, offsets: Indices, edge_ids: Indices) -> Unchecked:
    """Checks that these simple cycles answer the question."""
    graph, lengths = problem.graph, np.diff(offsets)
    require(len(lengths) <= (problem.k or len(lengths)), "there are more cycles than k")
    if (k := first_true(lengths > problem.longest)) is not None:
        raise VerificationError(f"cycle {k} has more edges than max_length")
    if problem.through is not None:
        touches = (graph.sources == problem.through) | (graph.targets == problem.through)
        passes = np.logical_or.reduceat(touches[edge_ids], offsets[:-1])
        if (k := first_true(~passes)) is not None:
            raise VerificationError(f"cycle {k} does not pass the vertex that it must")
    _check_distinct(offsets, edge_ids)
    values, unit = exact_values(problem, offsets, edge_ids)
    is_early = (values[1:] < values[:-1]) | ((values[1:] == values[:-1]) & (np.diff(lengths) < 0))
    if (k := first_true(is_early)) is not None:
        raise VerificationError(f"cycle {k + 1} should come before cycle {k}")
    return check_none_missing(problem, offsets, edge_ids, values, unit)


def _check_distinct(offsets: Indices, edge_ids: Indices) -> None:
    marks = edge_set_marks(offsets, edge_ids)
    _, groups, sizes = np.unique(marks, return_inverse=True, return_counts=True)
    seen: dict[frozenset[int], int] = {}
    alike: NDArray[np.intp] = np.flatnonzero(sizes[groups] > 1)
    for k in alike.tolist():
        first = seen.setdefault(frozenset(edge_ids[offsets[k] : offsets[k + 1]].tolist()), k)
        require(first == k, f"cycles {first} and {k} are the same")
