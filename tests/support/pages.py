"""Small pages, 100 pt square."""

from pathlib import Path

import pikepdf
from pikepdf import Array, Dictionary, Name

LABEL = Path(__file__).parents[2] / "fixtures" / "label.pdf"
C, M, Y, K, WHITE = "1 0 0 0 k", "0 1 0 0 k", "0 0 1 0 k", "0 0 0 1 k", "0 0 0 0 k"
GROUND = f"{C} 10 10 80 80 re f"
LOOKS = {"Lemon": [0, 0.05, 0.9, 0], "Navy": [1, 0.7, 0, 0.2], "Silver": [0, 0, 0, 0.3], "CutContour": [0, 1, 0, 0]}
#: These have false colours, as they do in real jobs.
LOOKS |= {"White": [0, 1, 0, 0], "Foil": [0, 0.2, 0.8, 0.1], "Emboss": [0.5, 0, 0, 0]}
#: Points across the edge at x = 50, and what prints there when yellow spreads 2 pt under cyan.
ACROSS = (49.6, 50.4, 51.6, 52.4)
SPREAD = ["Y", "CY", "CY", "C"]
UNTRAPPED = ["Y", "C", "C", "C"]


def pair(left, right):
    return f"{left} 10 10 40 80 re f {right} 50 10 40 80 re f"


def ramp(start, end):
    return Dictionary(FunctionType=2, Domain=[0, 1], N=1, C0=start, C1=end)


def separation(name, look):
    return Array([Name.Separation, Name(f"/{name}"), Name.DeviceCMYK, ramp([0] * 4, look)])


def spot(name, tint=1):
    return f"/{name} cs {tint} scn"


def form(pdf, content, **entries):
    entries = {"BBox": [0, 0, 100, 100], **entries}
    return pdf.make_stream(content.encode(), Type=Name.XObject, Subtype=Name.Form, **entries)


def add_page(pdf, content, size=(100, 100), **resources):
    """Spots from LOOKS, /Overprint and /Helvetica are there for any content that names them."""
    page = pdf.add_blank_page(page_size=size)
    content = content if isinstance(content, bytes) else content.encode("latin-1")
    offered = {
        "ColorSpace": {name: separation(name, look) for name, look in LOOKS.items()},
        "ExtGState": {
            "Overprint": Dictionary(OP=True, op=True, OPM=1),
            "OverprintAll": Dictionary(OP=True, op=True, OPM=0),
            "Multiply": Dictionary(BM=Name.Multiply),
            "Half": Dictionary(ca=0.5, CA=0.5),
        },
        "Font": {"Helvetica": Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)},
    }
    page.Resources = Dictionary()
    for kind in offered.keys() | resources.keys():
        named = {name: obj for name, obj in offered.get(kind, {}).items() if f"/{name}".encode() in content.split()}
        page.Resources[f"/{kind}"] = Dictionary(**named | resources.get(kind, {}))
    page.Contents = pdf.make_stream(content)
    return page


def document(*contents):
    pdf = pikepdf.new()
    for content in contents:
        add_page(pdf, content)
    return pdf


def group(space="CMYK", **entries):
    return Dictionary(S=Name.Transparency, CS=Name(f"/Device{space}"), **entries)


def step_layer(pdf, name, group=None, kind=None):
    """A layer of the document, which is a processing step if it has a `group`."""
    layer = pdf.make_indirect(Dictionary(Type=Name.OCG, Name=name))
    if group:
        layer.GTS_Metadata = Dictionary(GTS_ProcStepsGroup=Name(f"/{group}"))
    if kind:
        layer.GTS_Metadata.GTS_ProcStepsType = Name(f"/{kind}")
    if "/OCProperties" not in pdf.Root:
        pdf.Root.OCProperties = Dictionary(OCGs=[], D=Dictionary(OFF=[]))
    pdf.Root.OCProperties.OCGs.append(layer)
    return layer


def picture(pdf, samples, space=Name.DeviceCMYK, width=1, **entries):
    """An 8-bit image of one row."""
    size = {"Width": width, "Height": 1, "BitsPerComponent": 8}
    return pdf.make_stream(bytes(samples), Subtype=Name.Image, ColorSpace=space, **size, **entries)
