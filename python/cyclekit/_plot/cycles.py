"""The pictures of the shortest cycle and of the best few."""

from .._cycles.result import BestCycles, ShortestCycle, SimpleCycle, describe_cycles
from .._interop import Attribute, GraphLike, as_wide_either_graph
from .._mean.geometric import show_product
from .._text import show_label, show_number
from .subject import Subject, check_edges, has_weight, same_edges, short_number, subject_of


@subject_of.register(ShortestCycle)
@subject_of.register(SimpleCycle)
def _one_cycle(
    result: ShortestCycle | SimpleCycle, graph: GraphLike, weight: Attribute, time: Attribute
) -> Subject:
    stored, wide = as_wide_either_graph(graph, weight)
    check_edges(stored, result)
    total = f"weight {show_number(result.weight)}"
    if isinstance(result, ShortestCycle):
        through = "" if result.through is None else f" through {show_label(result.through)}"
        title = f"Shortest cycle{through}: {total}"
    elif result.product is None:
        title = f"Cycle of {total}"
    else:
        title = f"Cycle of product {show_product(result.product)}"
    return Subject(
        graph=stored,
        title=title,
        kind="cycle",
        edge_ids=result.edge_ids,
        shows_weights=wide is None and has_weight(stored, result),
    )


@subject_of.register
def _best_cycles(
    result: BestCycles, graph: GraphLike, weight: Attribute, time: Attribute
) -> Subject:
    def caption(k: int) -> str:
        product = result[k].product
        value = short_number(result[k].weight) if product is None else show_product(product, 6)
        return f"{k}: {result.by} {value}"

    return Subject(
        graph=same_edges(as_wide_either_graph(graph, weight)[0], result.graph),
        title=describe_cycles(result, len(result)),
        kind="cycles",
        edge_ids=result.edge_ids,
        offsets=result.offsets,
        caption=caption,
        shows_weights=result._wide is None,
    )
