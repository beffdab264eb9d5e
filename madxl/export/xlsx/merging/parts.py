"""An .xlsx file as parts, their content types and the relationships between them."""

import itertools
import posixpath
from collections.abc import Container, Mapping
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, SubElement

from madxl.export.xlsx.merging import markup

#: The package itself, as the source of a relationship.
ROOT = ""

_TYPES = "[Content_Types].xml"
_LINKS_TYPE = "application/vnd.openxmlformats-package.relationships+xml"
_NO_LINKS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'


class Link(NamedTuple):
    """A relationship within the package. `kind` is the last word of its type."""

    id: str
    kind: str
    part: str


class Parts:
    def __init__(self, contents: Mapping[str, bytes]) -> None:
        self._contents = dict(contents)
        #: The names of parts are alike whatever their case.
        self._names = {unquote(name).lower(): name for name in contents}
        self._edited: dict[str, Element] = {}

    def __contains__(self, part: str) -> bool:
        return part in self._contents

    def __getitem__(self, part: str) -> bytes:
        """Its bytes, as they came."""
        return self._contents[part]

    def read(self, part: str) -> Element:
        return self._edited[part] if part in self._edited else markup.parse(self._contents[part])

    def edit(self, part: str, root: Element | None = None) -> Element:
        """Its XML, or `root` in place of that. What is done to it will be saved."""
        self._edited[part] = self.read(part) if root is None else root
        return self._edited[part]

    def add(self, pattern: str, content: bytes, content_type: str) -> str:
        """A new part. Its name is `pattern` with the first number that is free."""
        names = (pattern.format(number) for number in itertools.count(1))
        # Some programs leave relationships to parts that they never wrote. Those stay unanswered.
        listings = [self[part].lower() for part in self._contents if part.endswith(".rels")]
        part = next(
            name
            for name in names
            if name.lower() not in self._names
            and not any(f"/{posixpath.basename(name)}".encode() in each for each in listings)
        )
        self._store(part, content)
        self.set_type(part, content_type)
        return part

    def type_of(self, part: str) -> str:
        (override,) = self._overrides(part)
        return override.attrib["ContentType"]

    def set_type(self, part: str, content_type: str) -> None:
        types = self.edit(_TYPES)
        for override in self._overrides(part):
            types.remove(override)
        SubElement(types, "Override", PartName=f"/{part}", ContentType=content_type)

    def links(self, source: str, kind: str | None = None) -> list[Link]:
        """The relationships of `source` that lead to a part."""
        listing = self._listing(source)
        return [
            link
            for each in (self.read(listing) if listing in self else ())
            if (link := self._link(source, each)).part in self and kind in (None, link.kind)
        ]

    def link(self, source: str, kind: str, part: str, *, family: str = markup.RELATIONSHIPS) -> str:
        """Relate `source` to `part`, and return the relationship's id."""
        listing = self._listing(source)
        if listing not in self:
            self._store(listing, _NO_LINKS)
            if self.edit(_TYPES).find("Default[@Extension='rels']") is None:
                self.set_type(listing, _LINKS_TYPE)
        root = self.edit(listing)
        used = {each.get("Id") for each in root}
        free = next(f"rId{n}" for n in itertools.count(1) if f"rId{n}" not in used)
        target = posixpath.relpath(f"/{part}", f"/{posixpath.dirname(source)}")
        SubElement(root, "Relationship", Id=free, Type=f"{family}/{kind}", Target=target)
        return free

    def unlink(self, source: str, kinds: Container[str]) -> None:
        """Parts to which nothing leads any more will not be saved."""
        if (listing := self._listing(source)) in self:
            root = self.edit(listing)
            root[:] = [each for each in root if self._link(source, each).kind not in kinds]

    def contents(self) -> dict[str, bytes]:
        kept, waiting = {_TYPES}, [ROOT]
        while waiting:
            source = waiting.pop()
            waiting += {link.part for link in self.links(source)} - kept
            kept |= {source, self._listing(source), *waiting}
        types = self.edit(_TYPES)
        types[:] = [x for x in types if x.tag == "Default" or self._named_by(x) in kept]
        # Programs that tell a file's kind from its first bytes look for the content types there.
        return {
            part: markup.written(self._edited[part]) if part in self._edited else self[part]
            for part in dict.fromkeys((_TYPES, *self._contents))
            if part in kept
        }

    def _store(self, part: str, content: bytes) -> None:
        self._contents[part], self._names[part.lower()] = content, part

    def _spelled(self, name: str) -> str:
        return self._names.get(unquote(name).lower(), name)

    def _listing(self, source: str) -> str:
        folder, name = posixpath.split(source)
        return self._spelled(posixpath.join(folder, "_rels", f"{name}.rels"))

    def _link(self, source: str, element: Element) -> Link:
        target = element.get("Target", "").replace("\\", "/")
        path = posixpath.normpath(posixpath.join("/", posixpath.dirname(source), target))
        part = ROOT if element.get("TargetMode") == "External" else self._spelled(path.lstrip("/"))
        return Link(element.get("Id", ""), element.get("Type", "").rpartition("/")[2], part)

    def _named_by(self, override: Element) -> str:
        return self._spelled(override.get("PartName", "").lstrip("/"))

    def _overrides(self, part: str) -> list[Element]:
        return [each for each in self.edit(_TYPES) if self._named_by(each) == part]
