"""The document's XMP metadata. It is edited in place, so that all else in it stays as it was."""

from __future__ import annotations

from typing import Any

import pikepdf
from lxml import etree
from pikepdf import Name

PDF, RDF = "http://ns.adobe.com/pdf/1.3/", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_EXTENSION = {f"pdfa{part.title()}": f"http://www.aiim.org/pdfa/ns/{path}" for part, path in
              (("extension", "extension/"), ("schema", "schema#"), ("property", "property#"))}  # fmt: skip
_NAMESPACES = {"rdf": RDF, **_EXTENSION}
_EMPTY = (
    '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?><x:xmpmeta xmlns:x="adobe:ns:meta/">'
    f'<rdf:RDF xmlns:rdf="{RDF}"/></x:xmpmeta><?xpacket end="w"?>'
).encode()
#: By this description our own declaration of pdf:Trapped is known again.
_OUR_DESCRIPTION = "Whether the document has been trapped; declared by vectortrap"


def _tag(name: str) -> str:
    prefix, local = name.split(":")
    return f"{{{_NAMESPACES[prefix]}}}{local}"


def raw_metadata(pdf: pikepdf.Pdf) -> bytes:
    try:
        return bytes(pdf.Root.Metadata.read_bytes())
    except (AttributeError, pikepdf.PdfError, pikepdf.DataDecodingError):
        return b""


def add_empty_metadata(pdf: pikepdf.Pdf) -> None:
    pdf.Root.Metadata = pdf.make_stream(_EMPTY, Type=Name.Metadata, Subtype=Name.XML)


def read_xmp(pdf: pikepdf.Pdf) -> Xmp | None:
    """None if there is none that can be read."""
    data = raw_metadata(pdf)
    for text in (data, data.strip(b"\0 \r\n")):
        try:
            rdf = next(etree.fromstring(text, etree.XMLParser(resolve_entities=False)).iter(_tag("rdf:RDF")), None)
        except etree.XMLSyntaxError:
            continue
        return None if rdf is None else Xmp(pdf, rdf)
    return None


class Xmp:
    """A simple property may stand as an element or as an attribute; both are read and changed."""

    def __init__(self, pdf: pikepdf.Pdf, rdf: Any) -> None:
        self.pdf, self.rdf = pdf, rdf

    @property
    def is_empty(self) -> bool:
        return not len(self.rdf)

    def save(self) -> None:
        self.pdf.Root.Metadata.write(etree.tostring(self.rdf.getroottree(), encoding="utf-8"))

    def _holders(self, tag: str) -> list[Any]:
        return [node for node in self.rdf.iter(etree.Element) if node.tag == tag or tag in node.attrib]

    def get(self, namespace: str, name: str) -> str | None:
        tag = f"{{{namespace}}}{name}"
        values = ((node.text if node.tag == tag else node.get(tag)) or "" for node in self._holders(tag))
        return next(filter(None, map(str.strip, values)), None)

    def remove(self, namespace: str, name: str) -> None:
        for node in self._holders(tag := f"{{{namespace}}}{name}"):
            if node.tag == tag:
                self._drop(node)
            else:
                del node.attrib[tag]

    def set_trapped(self, value: str) -> None:
        tag = f"{{{PDF}}}Trapped"
        for node in self._holders(tag) or [etree.SubElement(self._new_description({"pdf": PDF}), tag)]:
            if node.tag == tag:
                node.text = value
            else:
                node.set(tag, value)

    def declare_trapped(self) -> None:
        """PDF/A-1 to A-3 know an XMP that had no pdf:Trapped yet, and want every other property declared."""
        schemas = self._found(f"//*[pdfaSchema:namespaceURI='{PDF}' or @pdfaSchema:namespaceURI='{PDF}']")
        named = ".//*[pdfaProperty:name='Trapped' or @pdfaProperty:name='Trapped']"
        if any(schema.xpath(named, namespaces=_NAMESPACES) for schema in schemas):
            return
        if not schemas:
            bags = self._found("//pdfaExtension:schemas/rdf:Bag")
            bag = bags[0] if bags else _nested(self._new_description(_EXTENSION), "pdfaExtension:schemas", "rdf:Bag")
            schemas = [_item(bag, "pdfaSchema", schema="Adobe PDF Schema", namespaceURI=PDF, prefix="pdf")]
        lists = schemas[0].xpath("pdfaSchema:property/rdf:Seq", namespaces=_NAMESPACES)
        properties = lists[0] if lists else _nested(schemas[0], "pdfaSchema:property", "rdf:Seq")
        stated = {"name": "Trapped", "valueType": "Text", "category": "internal", "description": _OUR_DESCRIPTION}
        _item(properties, "pdfaProperty", **stated)

    def undeclare_trapped(self) -> None:
        for item in self._found(f"//rdf:li[pdfaProperty:description='{_OUR_DESCRIPTION}']"):
            properties = item.getparent()
            self._drop(item if len(properties) > 1 else next(properties.iterancestors(_tag("rdf:li"))))

    def _found(self, path: str) -> list[Any]:
        return list(self.rdf.xpath(path, namespaces=_NAMESPACES))

    def _new_description(self, namespaces: dict[str, str]) -> Any:
        about = next((node.get(_tag("rdf:about"), "") for node in self.rdf.iter(_tag("rdf:Description"))), "")
        return etree.SubElement(self.rdf, _tag("rdf:Description"), {_tag("rdf:about"): about}, namespaces)

    def _drop(self, node: Any) -> None:
        """With every container that this leaves empty."""
        parent = node.getparent()
        parent.remove(node)
        if parent is not self.rdf and not len(parent) and not set(parent.attrib) - {_tag("rdf:about")}:
            self._drop(parent)


def _nested(parent: Any, *names: str) -> Any:
    for name in names:
        parent = etree.SubElement(parent, _tag(name))
    return parent


def _item(parent: Any, kind: str, /, **fields: str) -> Any:
    item = etree.SubElement(parent, _tag("rdf:li"), {_tag("rdf:parseType"): "Resource"}, {kind: _NAMESPACES[kind]})
    for name, value in fields.items():
        _nested(item, f"{kind}:{name}").text = value
    return item
