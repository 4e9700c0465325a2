"""Parses the XML of GraphML and GEXF into a tree that knows the line of each edge."""

import re
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..._core.io import MAX_NESTING
from ..._errors import InputError
from ..errors import LineError
from ..streams.text import Text, check_encoding, transcode

_DECLARATION = re.compile(rb"\s*<\?xml[^>]{0,200}\?>")
_DECLARED_ENCODING = re.compile(rb"""encoding\s*=\s*["']([\w.-]+)""")
# An element's line is kept under this key, which no attribute of XML can have.
_LINE = "#line"


def parse_xml(text: Text, format: str) -> Element:
    """Returns the root, whose name must be the format's. Names lose their namespace prefixes."""
    builder, parser, depth = TreeBuilder(), expat.ParserCreate("utf-8"), 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        name = name.rpartition(":")[2]
        if depth == 0 and name != format.lower():
            raise InputError(
                f"this is XML with the root <{name[:40]}>, which cannot be read; "
                "the XML formats that can are GraphML and GEXF"
            )
        if (depth := depth + 1) > MAX_NESTING:
            cause = f"the elements are nested deeper than the limit of {MAX_NESTING}"
            raise LineError(parser.CurrentLineNumber, cause)
        attributes[_LINE] = str(parser.CurrentLineNumber)
        builder.start(name, attributes)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(name.rpartition(":")[2])

    def refuse_entity(*_: object) -> NoReturn:
        cause = "XML entities, which can expand without limit, are not read"
        raise LineError(parser.CurrentLineNumber, cause)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.buffer_text = builder.data, True
    parser.EntityDeclHandler = refuse_entity
    parser.specified_attributes = True  # Defaults from a DTD could expand without limit too.
    try:
        parser.Parse(_as_utf8(text), True)
    except expat.ExpatError as error:
        raise InputError(f"not valid {format}: {error}") from None
    return builder.close()


def _as_utf8(text: Text) -> bytes:
    """Returns the document without its declaration, which would name the encoding that it had."""
    document, encoding = text.document(), "utf-8"
    if declaration := _DECLARATION.match(document):
        declared = _DECLARED_ENCODING.search(declaration[0])
        # A file that says UTF-16 in single bytes has been converted since.
        if declared and not text.is_decoded and not declared[1].lower().startswith(b"utf"):
            check_encoding(encoding := declared[1].decode())
        document = b"\n" * declaration[0].count(b"\n") + document[declaration.end() :]
    return b"".join(transcode(iter([document]), encoding))


def line_of(element: Element) -> int:
    return int(element.attrib[_LINE])


def required(element: Element, attribute: str) -> str:
    """Returns an attribute that the element must have."""
    if (value := element.get(attribute)) is None:
        raise LineError(line_of(element), f"the <{element.tag}> has no {attribute}")
    return value
