"""The command `mean --geometric`."""

from argparse import Namespace
from fractions import Fraction
from typing import Any

from .._errors import InputError, NoCycleError
from .._graph import DiGraph
from .._json.fields import Fields, optional_fields
from .._mean import GeometricMeanCycle, max_geometric_mean_cycle, min_geometric_mean_cycle
from .._mean.geometric import show_product
from .._text import Line, counted, show_cycle
from .._verify import check_claims
from .._verify.common import require
from .._verify.cycles import check_product
from .._verify.no_cycle import check_no_cycle
from .command import Command, Verdict
from .cycles import stored_product
from .mean import NO_CYCLE, is_found


def _solve(graph: DiGraph, arguments: Namespace) -> GeometricMeanCycle | None:
    for option, unset in (("critical", False), ("epsilon", None), ("seed", None)):
        if getattr(arguments, option) is not unset:
            raise InputError(f"--{option} does not go with --geometric")
    solve = max_geometric_mean_cycle if arguments.max else min_geometric_mean_cycle
    try:
        return solve(
            graph, arguments.method, threads=arguments.threads, progress=arguments.progress
        )
    except NoCycleError:
        return None


def _claim(result: GeometricMeanCycle) -> str:
    extreme = "maximum" if result.maximize else "minimum"
    return f"{extreme} geometric mean from {result.lower} to {result.upper}"


def _describe(graph: DiGraph, result: GeometricMeanCycle | None, _: Namespace) -> list[Line]:
    if result is None:
        return [("Result", NO_CYCLE)]
    assert result.product is not None
    status = "proven optimal" if result.optimal else "another cycle may tie or be slightly better"
    return [
        ("Result", f"{_claim(result)}, proven"),
        ("Cycle", show_cycle(result.vertices)),
        ("", f"{counted(len(result), 'arc')}, product {show_product(result.product)}; {status}"),
        ("Method", result.method),
    ]


def _to_json(
    graph: DiGraph, result: GeometricMeanCycle | None, arguments: Namespace
) -> dict[str, Any]:
    product = None if result is None else stored_product(result.product)
    fields = optional_fields(result, GeometricMeanCycle)
    return fields | {"maximize": arguments.max, "product": product}


def _verify(graph: DiGraph, fields: Fields) -> Verdict:
    if not is_found(fields, "value", "factors", "product"):
        check_no_cycle(graph)
        return Verdict(NO_CYCLE)
    result = fields.result(GeometricMeanCycle)
    require(result.factors is not None, "the factors are missing")
    unchecked = check_claims(graph, result)
    check_product(fields.get("product", Fraction | None), result.product, "the cycle")
    return Verdict(f"the {_claim(result).replace(' from ', ' is from ')}", unchecked)


COMMANDS = (
    Command(
        name="mean",
        variant="geometric",
        summary="take the geometric mean of positive weights, such as exchange rates",
        solve=_solve,
        describe=_describe,
        to_json=_to_json,
        verify=_verify,
    ),
)
