"""XML that is written back with the prefixes it came with.

Office files name prefixes inside attribute values (mc:Ignorable="x14ac"), and ElementTree's own
parser would rename or drop those. So tags and xmlns attributes are read as plain text here.
"""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, TreeBuilder, tostring
from xml.parsers import expat

RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

_DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


def parse(xml: bytes) -> Element:
    """The root, whose own namespace becomes the default: <x:row> is found as "row"."""

    def refuse(*_: object) -> None:
        raise ValueError("a workbook's part has no document type")

    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text, parser.StartDoctypeDeclHandler = True, refuse
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    parser.Parse(xml, True)
    root = builder.close()
    prefix, colon, _ = root.tag.partition(":")
    if colon:
        root.set("xmlns", root.attrib[f"xmlns:{prefix}"])
        for each in root.iter():
            each.tag = each.tag.removeprefix(prefix + colon)
    return root


def written(root: Element) -> bytes:
    # A bare carriage return would be read back as a line feed.
    return _DECLARATION + tostring(root, "unicode").replace("\r", "&#13;").encode()


def child(parent: Element, tag: str, order: Sequence[str]) -> Element:
    """The child `tag`. If there is none, it is made where the schema's `order` wants it."""
    found = parent.find(tag)
    if found is None:
        earlier = order[: order.index(tag)]
        place = max((i + 1 for i, each in enumerate(parent) if each.tag in earlier), default=0)
        parent.insert(place, found := Element(tag))
    return found


def descendants(root: Element, name: str) -> list[Element]:
    """The elements called `name`, with whatever prefix."""
    return [each for each in root.iter() if each.tag.rpartition(":")[2] == name]


def link_of(element: Element) -> str:
    """Its r:id, which names one of its part's relationships."""
    return next((value for key, value in element.items() if key.endswith(":id")), "")


def set_link(element: Element, link: str) -> None:
    element.attrib.update({"xmlns:r": RELATIONSHIPS, "r:id": link})


def is_on(value: str | None) -> bool:
    return value in ("1", "true")
