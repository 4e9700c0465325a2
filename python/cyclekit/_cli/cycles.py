"""The `cycles` command."""

from argparse import ArgumentParser, Namespace
from fractions import Fraction
from typing import Any

from .._cycles import BestCycles, SimpleCycle, best_cycles
from .._cycles.result import ListedCycles, describe_cycles
from .._graph import DiGraph, Graph
from .._json.fields import Fields, field_names, stored_fields
from .._mean.geometric import show_product
from .._text import Line, show_cycle, show_number
from .._verify import check_claims
from .._verify.cycles import is_storable
from .command import Command, Verdict
from .vertex_names import VertexNames

_DEFAULT_COUNT = 10
_SHOWN_CYCLES = 100
_SHOWN_VERTICES = 24


def _add_options(parser: ArgumentParser) -> None:
    count = parser.add_mutually_exclusive_group().add_argument
    count("-k", type=int, metavar="N", help=f"how many cycles (default: {_DEFAULT_COUNT})")
    count("--all", action="store_true", help="list all cycles")
    add = parser.add_argument
    add("--max-length", type=int, metavar="N", help="only cycles of at most N edges")
    add("--through", metavar="VERTEX", help="only cycles that pass VERTEX")
    add(
        "--by",
        choices=("weight", "product"),
        default="weight",
        help="rank by the sum of the weights (the default), or by their product",
    )
    add("--max", action="store_true", help="find the greatest, not the least")


def _solve(graph: DiGraph | Graph, arguments: Namespace) -> BestCycles:
    return best_cycles(
        graph,
        None if arguments.all else _DEFAULT_COUNT if arguments.k is None else arguments.k,
        max_length=arguments.max_length,
        through=VertexNames(graph).label("--through", arguments.through),
        by=arguments.by,
        maximize=arguments.max,
        threads=arguments.threads,
        progress=arguments.progress,
    )


def _summary(question: BestCycles | ListedCycles, count: int) -> str:
    return describe_cycles(question, count) + ("" if count == question.k else "; there is no other")


def _describe(graph: DiGraph | Graph, best: BestCycles, _: Namespace) -> list[Line]:
    def show(cycle: SimpleCycle) -> str:
        value = show_number(cycle.weight) if cycle.product is None else show_product(cycle.product)
        joint = " -> " if isinstance(graph, DiGraph) else " - "
        return f"{best.by} {value}: {show_cycle(cycle.vertices, joint, _SHOWN_VERTICES)}"

    texts = list(map(show, best[:_SHOWN_CYCLES]))
    if len(best) > _SHOWN_CYCLES:
        texts.append(f"... ({len(best) - _SHOWN_CYCLES:,} more; --json lists them)")
    cycles = [("" if k else "Cycles", text) for k, text in enumerate(texts)]
    return [("Result", _summary(best, len(best))), *cycles]


def stored_product(product: Fraction | None) -> Fraction | None:
    """Returns a product as a result file has it, which is None if it has too many digits."""
    return product if product is not None and is_storable(product) else None


def _to_json(graph: DiGraph | Graph, best: BestCycles, _: Namespace) -> dict[str, Any]:
    question = {name: getattr(best, name) for name in field_names(ListedCycles) if name != "cycles"}
    cycles = [stored_fields(cycle) | {"product": stored_product(cycle.product)} for cycle in best]
    return question | {"cycles": cycles}


def _verify(graph: DiGraph | Graph, fields: Fields) -> Verdict:
    listed = fields.result(ListedCycles)
    unchecked = check_claims(graph, listed)
    if unchecked:
        return Verdict("the listed cycles are in the graph, and in order", unchecked)
    return Verdict(_summary(listed, len(listed.cycles)))


COMMANDS = (
    Command(
        name="cycles",
        summary="find the best few simple cycles, or list them all",
        either_direction=True,
        add_options=_add_options,
        solve=_solve,
        describe=_describe,
        to_json=_to_json,
        verify=_verify,
    ),
)
