"""XML without namespaces, entities or unbounded nesting."""

from typing import Any, cast
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from orgplan.errors import InvalidInputError
from orgplan.files.source import MAX_NESTING
from orgplan.tables.spelling import tidy

MAX_ELEMENTS = 5_000_000


def parse_xml(text: str, name: str) -> Element:
    if text.count("<") - text.count("</") > MAX_ELEMENTS:
        raise InvalidInputError.at(name, f"has more than {MAX_ELEMENTS:,} XML elements")
    parser = DefusedXMLParser(target=cast(Any, _Builder(name)), forbid_dtd=True)
    try:
        parser.feed(text.lstrip())
        root: Element = parser.close()
    except DefusedXmlException:
        raise InvalidInputError.at(name, "declares a DOCTYPE; XML entities are not expanded") from None
    except ParseError as error:
        raise InvalidInputError.at(name, f"not valid XML: {error}") from None
    return root


def text_at(element: Element, path: str) -> str:
    return tidy(element.findtext(path) or "")


def is_set(element: Element, path: str) -> bool:
    return text_at(element, path).lower() in ("1", "true")


class _Builder:
    def __init__(self, name: str) -> None:
        self._name = name
        self._depth = 0
        self._tree = TreeBuilder()
        self.data, self.close = self._tree.data, self._tree.close

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise InvalidInputError.at(self._name, f"is nested more than {MAX_NESTING} levels deep")
        self._tree.start(tag.rpartition("}")[2], {})

    def end(self, tag: str) -> None:
        self._depth -= 1
        self._tree.end(tag.rpartition("}")[2])
