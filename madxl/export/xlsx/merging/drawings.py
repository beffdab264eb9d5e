"""A sheet's pictures, shapes and charts, which all lie in its one drawing."""

from collections.abc import Set
from xml.etree.ElementTree import Element

from madxl.export.xlsx.merging import markup
from madxl.export.xlsx.merging.cell_xml import Block
from madxl.export.xlsx.merging.parts import Parts

#: A cell of the usual size, in a drawing's units.
_CELL_HEIGHT, _CELL_WIDTH = 190_500, 609_600


def covered(drawing: Element) -> list[Block]:
    return [_block(anchor) for anchor in drawing.iter() if anchor.find("from/row") is not None]


def keep_sizes(parts: Parts, part: str, rows: Set[int], columns: Set[int]) -> None:
    """What is set not to size with its cells, such as a logo, does not stretch as those grow."""
    drawing = parts.read(part)
    for anchor in drawing.findall("twoCellAnchor"):
        block, end = _block(anchor), anchor.find("to")
        sizes = [x for x in markup.descendants(anchor, "ext") if int(x.get("cx", 0))]
        is_stretched = any(block.top <= row <= block.bottom for row in rows) or any(
            block.left <= column <= block.right for column in columns
        )
        is_turned = any(int(x.get("rot", 0)) for x in markup.descendants(anchor, "xfrm"))
        is_rigid = anchor.get("editAs") in ("oneCell", "absolute")
        if is_stretched and is_rigid and sizes and not is_turned and end is not None:
            anchor.tag = "oneCellAnchor"
            del anchor.attrib["editAs"]
            anchor[list(anchor).index(end)] = Element("ext", sizes[0].attrib)
            parts.edit(part, drawing)


def add_charts(parts: Parts, part: str, drafted: Parts, drawing: str) -> None:
    """Add the charts of the draft's `drawing` to the drawing `part`."""
    root, source = parts.edit(part), drafted.read(drawing)
    links = {}
    for link in drafted.links(drawing):
        chart = parts.add("xl/charts/chart{}.xml", drafted[link.part], drafted.type_of(link.part))
        links[link.id] = parts.link(part, "chart", chart)
    last = max((int(x.get("id", 0)) for x in markup.descendants(root, "cNvPr")), default=0)
    for number, anchor in enumerate(source, last + 1):
        anchor.attrib.update({k: v for k, v in source.items() if k.startswith("xmlns")})
        for shape in markup.descendants(anchor, "cNvPr"):
            shape.attrib.update(id=str(number), name=f"madxl chart {number}")
        for frame in markup.descendants(anchor, "chart"):
            (key,) = (key for key in frame.attrib if key.endswith(":id"))
            frame.set(key, links[frame.attrib[key]])
        root.append(anchor)


def _block(anchor: Element) -> Block:
    top, left = (int(anchor.findtext(f"from/{x}") or 0) + 1 for x in ("row", "col"))
    if anchor.find("to") is not None:
        return Block(top, left, *(int(anchor.findtext(f"to/{x}") or 0) + 1 for x in ("row", "col")))
    size = next((each.attrib for each in anchor.iterfind("ext")), {})
    down, across = int(size.get("cy", 0)) // _CELL_HEIGHT, int(size.get("cx", 0)) // _CELL_WIDTH
    return Block(top, left, top + down, left + across)
