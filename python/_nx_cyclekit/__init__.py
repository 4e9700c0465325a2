"""Describes the cyclekit backend to NetworkX.

Every ``import networkx`` loads this module, so it stands outside `cyclekit` and imports nothing.
"""

_EXACT = "Sums are exact: a float counts at its binary value."
_FINITE = "Declines weights that are not finite real numbers."


def get_info() -> dict[str, object]:
    """What NetworkX adds to the documentation of each function."""
    notes = {
        "minimum_cycle_basis": f"Lightest cycle first. Declines negative weights.\n{_FINITE}",
        "negative_edge_cycle": f"{_EXACT}\n{_FINITE}",
        "find_negative_cycle": f"{_EXACT}\n{_FINITE}",
        "girth": "Searches from each edge, in C++ and on all cores.",
        "simple_cycles": "Shortest cycles first. Finds them all before it yields one, so it\n"
        "declines a call without a length_bound, or with over 100 million nodes in all cycles.",
    }
    return {
        "backend_name": "cyclekit",
        "project": "cyclekit",
        "package": "cyclekit",
        "short_summary": "Exact cycle algorithms in C++.",
        "functions": {name: {"additional_docs": note} for name, note in notes.items()},
    }
