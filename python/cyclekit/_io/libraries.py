"""Calls into the optional libraries that parse some formats."""

import contextlib
import importlib
import re
import warnings
from collections.abc import Iterator
from typing import Any

from .._errors import InputError


def import_library(module: str, format: str, requirement: str) -> Any:
    """Imports the module that reads a format, or says what to install."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{format} is read through {module.partition('.')[0]}; "
            f"install it with: pip install {requirement}"
        ) from None


@contextlib.contextmanager
def errors_of_library(format: str) -> Iterator[None]:
    """Turns the many kinds of error that a library raises on damaged input into `InputError`."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and the like, and not the graph.
            yield
    except (MemoryError, InputError):
        raise
    except Exception as error:
        reason = " ".join(str(error)[:200].split())
        reason = re.sub(r"at \((\d+), \d+\)$", r"on line \1", reason)  # This is NetworkX's form.
        raise InputError(f"not valid {format}: {reason}") from None
