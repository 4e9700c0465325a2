"""The rules of docs/architecture.md about who may use whom."""

import ast
import graphlib
import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CORE, PACKAGE = ROOT / "cpp/include/cyclekit", ROOT / "python/cyclekit"
SHARED = {"graph", "numeric", "runtime"}


def test_the_folders_of_the_core_include_only_the_shared_ones():
    found = set()
    for header in CORE.rglob("*.hpp"):
        text, folder = header.read_text("utf-8"), header.relative_to(CORE).parts[0]
        if not text.startswith("// Programs written for version 0.1"):
            found |= {(folder, other) for other in re.findall(r'#include "cyclekit/(\w+)/', text)}
    crossing = {(own, other) for own, other in found if other not in SHARED | {own}}
    assert crossing == {("basis", "check")}


def test_no_folder_of_the_core_is_a_heap():
    assert max(Counter(header.parent for header in CORE.rglob("*.hpp")).values()) <= 13


def test_one_header_knows_the_operating_system():
    signs = re.compile(r"_WIN32|__linux__|__APPLE__|<sys/|<unistd|long double")
    knowing = [
        h.name
        for h in (ROOT / "cpp").rglob("*pp")
        if h.is_file() and signs.search(h.read_text("utf-8"))
    ]
    assert knowing == ["system.hpp"]


def run_time_nodes(node):
    if not (isinstance(node, ast.If) and "TYPE_CHECKING" in ast.dump(node.test)):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from run_time_nodes(child)


def imports():
    """Returns the modules that each module of the package imports, also inside functions."""
    files = {
        file.with_suffix("").relative_to(PACKAGE).parts: file for file in PACKAGE.rglob("*.py")
    }
    found = {parts: set() for parts in files}
    for parts, file in files.items():
        for node in run_time_nodes(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = (*parts[: -node.level], *(node.module.split(".") if node.module else ()))
                for name in (alias.name for alias in node.names if alias.name != "_core"):
                    choices = (*base, name), (*base, name, "__init__"), base, (*base, "__init__")
                    found[parts] |= set([choice for choice in choices if choice in files][:1])
    return found


def test_the_package_has_no_import_cycle():
    modules = imports()
    assert len(list(graphlib.TopologicalSorter(modules).static_order())) == len(modules) > 100


def test_nothing_imports_a_layer_above_it():
    upper = ["_verify", "_critical", "_plot", "_cli", "__init__", "__main__"]
    level = {name: k + 1 for k, name in enumerate(upper)}
    for module, imported in imports().items():
        for other in imported:
            assert level.get(other[0], 0) <= level.get(module[0], 0), (module, other)
