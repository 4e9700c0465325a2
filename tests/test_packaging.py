"""What can be checked without a build. `.ci/packaging` does the rest."""

import re
import subprocess
import sys
from pathlib import Path

import cyclekit as ck

ROOT = Path(__file__).resolve().parents[1]


def test_import_and_a_solve_load_no_package_but_numpy():
    code = (
        "import sys, numpy\n"
        "before = set(sys.modules)\n"
        "import cyclekit as ck\n"
        "ck.min_mean_cycle([(0, 0)]), ck.min_cycle_basis(numpy.eye(2))\n"
        "loaded = {name for name, module in sys.modules.items() if hasattr(module, '__file__')}\n"
        "added = {name.partition('.')[0] for name in loaded - before}\n"
        "print(*added - set(sys.stdlib_module_names) - {'numpy'})\n"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["cyclekit"]


def test_the_package_and_the_core_have_one_version():
    assert f'\nversion = "{ck.__version__}"\n' in (ROOT / "pyproject.toml").read_text()


def test_the_cpp_page_quotes_the_examples_and_names_real_headers():
    page = (ROOT / "docs" / "cpp.md").read_text()
    sources = "".join(path.read_text() for path in (ROOT / "docs/examples/cpp").glob("*.cpp"))
    blocks = re.findall(r"(?s)```cpp\n(.*?)```", page)
    assert blocks
    for block in blocks:
        assert "".join(block.split()) in "".join(sources.split())
    for header in re.findall(r"`(\w+/\w+\.hpp)`", page):
        assert (ROOT / "cpp/include/cyclekit" / header).is_file()
