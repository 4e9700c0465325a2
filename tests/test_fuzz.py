"""No argument crashes the interpreter: it gives a result or a Python exception.

The calls are seeded. CYCLEKIT_FUZZ multiplies their number, for a longer run under a sanitizer.
"""

import contextlib
import dataclasses
import inspect
import math
import os
import random
import re
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from cyclekit import _core
from solvers import SOLVERS

EFFORT = int(os.environ.get("CYCLEKIT_FUZZ", "1"))
RUN = _core.Run(2, None)
DTYPES = [
    "?",
    "i1",
    "u1",
    "i4",
    ">i4",
    "u4",
    "i8",
    ">i8",
    "u8",
    "f2",
    "f4",
    "f8",
    ">f8",
    "c16",
    "O",
]
INTEGERS = [
    0,
    0,
    1,
    1,
    2,
    3,
    5,
    -1,
    63,
    2**31 - 1,
    2**31,
    2**32 - 1,
    2**63 - 1,
    -(2**63),
    2**64 - 1,
]
FLOATS = [0.0, -0.0, 0.01, 0.5, 1.0, -1.0, 5e-324, 1e308, -1e308, math.inf, -math.inf, math.nan]
WORDS = ["auto", "sweeps", "parametric", "howard", "karp", "two_pass", "balancing"]
WORDS += ["bisection", "isometric", "wheels", "horton", "de_pina"]
JUNK = [
    None,
    "",
    "x",
    b"\xff",
    [],
    [[]],
    {},
    (1, 2),
    object(),
    ...,
    1j,
    Fraction(1, 3),
    Decimal("NaN"),
]


def odd_array(rng, dtype=None, size=None, square=False):
    """Small, and perhaps strided, reversed, unaligned, read-only or of the wrong shape."""
    size = rng.choice([0, 1, 2, 3, 4, 4, 6]) if size is None else size
    dtype = np.dtype(dtype if dtype and rng.random() < 0.8 else rng.choice(DTYPES))
    pool = FLOATS if dtype.kind == "f" else INTEGERS
    pool = pool if rng.random() < 0.3 else pool[: rng.randint(2, 6)]
    shape = (size, size) if square or rng.random() < 0.05 else (size,)
    values = [rng.choice(pool) for _ in range(math.prod(shape))]
    if dtype.kind != "f":
        values = np.array([value % 2**64 for value in values], dtype=np.uint64).view(np.int64)
    array = np.array(values).astype(dtype).reshape(shape)
    layout = rng.randrange(8)
    if layout == 0:
        return np.repeat(array, 2, axis=0)[::2]
    if layout == 1:
        return array[::-1].T
    if layout == 2 and dtype.kind != "O":
        return np.frombuffer(b"\0" + array.tobytes(), dtype, offset=1).reshape(shape)
    return array


def native_graph(rng, directed):
    m = rng.randint(0, 8)
    weights = rng.choice([INTEGERS[:7], INTEGERS[:14], FLOATS[:5], FLOATS[:9]])
    columns = [[rng.choice(pool) for _ in range(m)] for pool in (range(4), range(4), weights)]
    if directed and rng.random() < 0.5:
        columns.append([abs(rng.choice(weights)) // 2 for _ in range(m)])
    return (ck.DiGraph if directed else ck.Graph)(*columns, num_vertices=4)._data.native


def argument(rng, kind):
    """Mostly of the type that pybind11's signature asks for, so that the call gets inside."""
    feedback = _core.feedback
    if rng.random() < 0.03:
        return rng.choice([*JUNK, odd_array(rng), _core.Digraph.__new__(_core.Digraph)])
    if "Run" in kind:
        return RUN
    if "raph" in kind:
        return native_graph(rng, "Digraph" in kind or rng.random() < 0.5)
    if "Constraints" in kind:
        width = rng.choice([1, 1, 2, 40])
        budgets = odd_array(rng, "u8", rng.choice([0, 4 * width]))
        return feedback.Constraints(odd_array(rng, "i4", rng.randint(0, 2)), budgets, width)
    if "Request" in kind:
        epsilon, work = rng.choice(FLOATS), rng.choice(FLOATS)
        return _core.stream.Request(rng.choice(WORDS[:7]), rng.random() < 0.5, epsilon, 0, work)
    if "numpy" in kind:
        dtype = next((name for name in ("uint64", "int32", "int64") if name in kind), None)
        return odd_array(rng, dtype, square=dtype is None and rng.random() < 0.6)
    text = "".join(rng.choices(["1", "2.5", "a", "p", "-", "e9", ",", " ", '"', "\n", "\0"], k=20))
    by_name = {
        "Float": rng.choice([value for value in FLOATS if not 0.02 < value < math.inf]),
        "Int": rng.choice(INTEGERS),
        "bool": rng.random() < 0.5,
        "str": rng.choice([*WORDS, "", ",", "."]),
        "bytes": text.encode(),
        "dict": {"directed": rng.random() < 0.5}
        | {
            name: rng.choice([None, None, 1, 3, rng.choice(INTEGERS)])
            for name in ("k", "max_length", "through", "max_listed")
        },
        "list": rng.choices(INTEGERS, k=rng.randint(0, 2)),
        "Iterable": [text.encode(), rng.choice([b"", b"\n", None])],
        "object": rng.choice([None, lambda *_: [odd_array(rng, t) for t in ("i8", "i4", "i8")]]),
    }
    return next(value for name, value in by_name.items() if name in kind)


def entry_points(owner=_core):
    for name, member in vars(owner).items():
        if inspect.ismodule(member) or inspect.isclass(member):
            yield from entry_points(member) if not name.startswith("__") else ()
        elif isinstance(member, property):
            continue
        elif name == "__init__":
            signature = member.__doc__.splitlines()[0]
            if signature.startswith("__init__(self"):
                yield pytest.param(owner, parameter_kinds(signature)[1:], id=owner.__name__)
        elif callable(member) and not name.startswith("_"):
            kinds = parameter_kinds(member.__doc__.splitlines()[0])
            yield pytest.param(getattr(owner, name), kinds, id=f"{owner.__name__}.{name}")


def parameter_kinds(signature):
    names_and_kinds = re.split(r"\b(\w+): ", signature.rpartition(") ->")[0])[1:]
    return names_and_kinds[1::2]


@pytest.fixture(autouse=True)
def _quiet_casts():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


@pytest.mark.parametrize(("function", "kinds"), list(entry_points()))
def test_an_entry_point_of_the_core_survives_any_arguments(function, kinds):
    rng = random.Random(0)
    reached = 0
    for _ in range(150 * EFFORT):
        try:
            function(*(argument(rng, kind) for kind in kinds))
        except (TypeError, ValueError, LookupError, RuntimeError, MemoryError) as error:
            reached += "incompatible" not in str(error)
        else:
            reached += 1
    assert reached > 0, "the fuzzer does not know this signature"


def test_a_method_of_the_cores_graph_refuses_none():
    with pytest.raises(TypeError):
        _core.Graph.num_vertices(None)


@pytest.mark.parametrize("name", SOLVERS)
def test_odd_arrays_give_a_verified_result_or_an_error_of_ours(name):
    rng = random.Random(0)
    solve, make, size, _ = SOLVERS[name]
    kind = type(make(size))
    solved = 0
    for _ in range(150 * EFFORT):
        m = rng.randint(0, 7)
        columns = [
            odd_array(rng, dtype, m) for dtype in ("i8", "i4", rng.choice(["i8", "f8"]), "i8")
        ]
        with contextlib.suppress(ck.InputError, ck.NoCycleError):
            if kind is np.ndarray:
                graph = odd_array(rng, square=True)
            else:
                graph = kind(*columns[: 4 if name == "ratio" else 3])
            result = solve(graph)
            for column in (column for column in columns if column.flags.writeable):
                column[...] = 100
            ck.verify(graph, result)
            solved += 1
    assert solved > 0


@pytest.mark.parametrize(
    "name",
    [
        *("sweeps", "matrix", "cycle_means", "geometric", "shortest", "best cycles", "products"),
        *(
            "isometric",
            "rings",
            "greedy",
            "feedback",
            "peeling",
            "radius",
            "vertex set",
            "undirected vertex set",
        ),
    ],
)
def test_a_forged_result_raises_only_errors_of_ours(name):
    rng = random.Random(0)
    solve, make, _, _ = SOLVERS[name]
    graph = make(6)
    result = solve(graph)
    fields = [field.name for field in dataclasses.fields(result)]
    rejected = 0
    for _ in range(200 * EFFORT):
        value = rng.choice([odd_array(rng), rng.choice(JUNK), rng.choice(INTEGERS + FLOATS)])
        try:
            ck.verify(graph, dataclasses.replace(result, **{rng.choice(fields): value}))
        except ck.CyclekitError:
            rejected += 1
    assert rejected > 0
