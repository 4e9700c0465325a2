import io

import pytest

import cyclekit as ck


@pytest.fixture
def read():
    """`ck.read` on the content of a file, given as text or bytes."""

    def read_content(content, **options):
        data = content.encode() if isinstance(content, str) else content
        return ck.read(io.BytesIO(data), **options)

    return read_content


@pytest.fixture
def rows():
    """A graph's edges as (source, target, weight[, time]) tuples of labels and exact numbers."""

    def rows_of(graph):
        columns = [[graph.labels[v] for v in ends] for ends in (graph.sources, graph.targets)]
        values = [graph.weights, getattr(graph, "times", None)]
        return list(zip(*columns, *(v.tolist() for v in values if v is not None), strict=True))

    return rows_of
