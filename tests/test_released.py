"""Programs written for release 0.1 keep working.

stored/0.1-interface.json is what `interface()` gave on that release. It is never regenerated.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re
from pathlib import Path

import pytest

import cyclekit as ck
from cyclekit._cli import main

COMMANDS = ["mean", "ratio", "negative", "basis", "acyclic", "verify"]
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def parameters(function):
    """Returns the name, the kind and the default of each parameter."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(kind):
    names = {name for name in dir(kind) if not name.startswith("_")} - set(dir(Exception))
    if dataclasses.is_dataclass(kind):
        names |= {f.name for f in dataclasses.fields(kind) if not f.name.startswith("_")}
    return sorted(names)


def flags(command):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main([command, "--help"]) == 0
    return sorted(set(re.findall(r"(?:^  |, )(--?[a-z][a-z-]*)", printed.getvalue(), re.M)))


def interface():
    found = {"signatures": {}, "members": {}, "bases": {}, "flags": {c: flags(c) for c in COMMANDS}}
    for module in (ck, ck.generators, ck.maxplus):
        for short in module.__all__:
            name, item = f"{module.__name__}.{short}", getattr(module, short)
            if inspect.isfunction(item):
                found["signatures"][name] = parameters(item)
            elif inspect.isclass(item):
                found["members"][name] = members(item)
                found["bases"][name] = [base.__name__ for base in item.__mro__]
                for member in ("__init__", *members(item)):
                    method = getattr(item, member, None)
                    if inspect.isfunction(method) or inspect.ismethod(method):
                        found["signatures"][f"{name}.{member}"] = parameters(method)
    return found


@pytest.fixture(scope="module")
def released():
    return json.loads((Path(__file__).parent / "stored" / "0.1-interface.json").read_text())


@pytest.fixture(scope="module")
def current():
    return interface()


def test_every_released_call_still_fits(released, current):
    for name, old in released["signatures"].items():
        new = current["signatures"][name]
        positional = [p for p in old if p[1] in POSITIONAL]
        assert [p[:2] for p in new[: len(positional)]] == [p[:2] for p in positional], name
        defaults = {p[0]: p[2] for p in new}
        for parameter, _, default in old:
            assert parameter in defaults, (name, parameter)
            assert default in (None, defaults[parameter]), (name, parameter)
        added = [p for p in new if p[0] not in {q[0] for q in old}]
        assert all(p[2] is not None or p[1].startswith("VAR") for p in added), name


@pytest.mark.parametrize("part", ["members", "bases", "flags"])
def test_no_released_name_is_gone(released, current, part):
    for name, old in released[part].items():
        assert set(old) <= set(current[part][name]), name
