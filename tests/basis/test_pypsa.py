"""Runs the PyPSA recipe, which the other tests of the manual leave out, if PyPSA is installed."""

import doctest
import re
from pathlib import Path
from unittest import mock

import pytest

import cyclekit as ck

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.filterwarnings("ignore")
def test_pypsa_solves_its_flows_on_our_basis(monkeypatch):
    pytest.importorskip("pypsa", minversion="1.4")
    monkeypatch.chdir(ROOT)
    page = Path("docs/recipes/power-grid.md").read_text("utf-8")
    (text,) = re.findall(r"^```pycon\n(.*?)^```", page, re.M | re.S)
    example = doctest.DocTestParser().get_doctest(text, {}, "PyPSA", None, 0)
    with mock.patch.object(ck, "min_cycle_basis", wraps=ck.min_cycle_basis) as solver:
        assert not doctest.DocTestRunner().run(example).failed
    assert solver.called
