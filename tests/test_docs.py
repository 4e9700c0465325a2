"""Runs every example in the manual and in the docstrings."""

import contextlib
import doctest
import inspect
import io
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

import cyclekit as ck
from cyclekit._cli import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def page_id(page):
    return str(page.relative_to(ROOT))


def public_names():
    modules = [ck, ck.generators, ck.maxplus]
    found = {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}
    for prefix, owner in list(found.items()):
        if inspect.isclass(owner):
            for parent in (c for c in owner.__mro__ if c.__module__.startswith("cyclekit")):
                for name, member in vars(parent).items():
                    is_field = name in getattr(owner, "__dataclass_fields__", ())
                    if not name.startswith("_") and not is_field:
                        found[f"{prefix}.{name}"] = getattr(member, "__func__", member)
    return found


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


def run_doctest(text, name, namespace):
    test = doctest.DocTestParser().get_doctest(text, namespace, name, name, 0)
    report = []
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(
        test, out=report.append, clear_globs=False
    )
    assert not outcome.failed, "".join(report)
    namespace.update(test.globs)


def run_console(text):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        program, *words = shlex.split(command)
        assert program == "cyclekit", f"only cyclekit's commands can be checked: {command}"
        target = None
        if ">" in words:
            *words, _, target = words
        printed = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
        with (
            contextlib.redirect_stdout(printed),
            contextlib.redirect_stderr(printed),
            contextlib.suppress(SystemExit),
        ):
            main(words)
        output = printed.buffer.getvalue().decode()
        if target is not None:
            Path(target).write_text(output, encoding="utf-8")
            output = ""
        assert doctest.OutputChecker().check_output(expected, output, FLAGS), f"{command}\n{output}"


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_the_examples_of_a_page_run(page):
    namespace = {}
    blocks = re.findall(r"^```(python|console)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    for language, text in blocks:
        if language == "console":
            run_console(text)
        else:
            assert text.startswith(">>> "), "a Python example is written as a doctest"
            run_doctest(text, page.name, namespace)


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_the_links_of_a_page_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "code", page.read_text("utf-8"), flags=re.S)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize(("name", "member"), public_names().items(), ids=public_names())
def test_a_public_name_has_a_docstring_whose_examples_run(name, member):
    assert member.__doc__
    run_doctest(inspect.getdoc(member), name, {"ck": ck, "np": np})


def test_the_reference_lists_every_public_name():
    listed = set(re.findall(r"^::: (.*)", (ROOT / "docs/reference.md").read_text("utf-8"), re.M))
    modules = [ck, ck.generators, ck.maxplus]
    public = {f"{module.__name__}.{name}" for module in modules for name in module.__all__}
    assert listed == public - {module.__name__ for module in modules}
