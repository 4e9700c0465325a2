"""Numbers that another library holds as text, as those that read DOT or GraphML often do."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

# DOT readers leave the quotes around a value. The lengths are bounded, which keeps parsing quick.
_NUMBER = re.compile(
    r"""\s*(?P<quote>["']?)\s*(?:
        (?P<integer>[-+]?[0-9]{1,18})
      | (?P<fraction>[-+]?[0-9]{1,400}/0*[1-9][0-9]{0,400})
      | (?P<decimal>[-+]?(?:[0-9]{1,400}(?:\.[0-9]{0,1100})?|\.[0-9]{1,1100})(?:e[-+]?[0-9]{1,3})?)
      | (?P<special>[-+]?(?:nan|inf|infinity))
    )\s*(?P=quote)\s*""",
    re.VERBOSE | re.IGNORECASE,
)


class Written(Decimal):
    """A decimal that came as text. As in a file, such numbers become floats if they must."""

    __slots__ = ()


_TYPES: dict[str | None, Any] = {
    "integer": int,
    "fraction": Fraction,
    "decimal": Written,
    "special": float,
}


def parse_number(value: Any) -> Any:
    """Returns the number that a string spells, and any other value as it is."""
    if isinstance(value, str) and (match := _NUMBER.fullmatch(value.replace("\u2212", "-"))):
        return _TYPES[match.lastgroup](match[match.lastindex or 0])
    return value


def parse_numbers(values: list[Any]) -> list[Any]:
    """Returns the values, with each string that spells a number replaced by that number."""
    if not any(issubclass(kind, str) for kind in set(map(type, values))):
        return values
    parsed = {text: parse_number(text) for text in {v for v in values if isinstance(v, str)}}
    return [parsed[value] if isinstance(value, str) else value for value in values]
