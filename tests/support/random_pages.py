"""Seeded random pages that mix all that the reader handles.

A page is plain data, in which any key or list item can be dropped; that is how a failing page is shrunk.
"""

import math
import random

import numpy as np
import pikepdf
from pikepdf import Array, Dictionary, Name

from support.pages import ramp, separation

SIZE = 48
SPOTS = {"Lemon": [0, 0.05, 0.9, 0], "Navy": [1, 0.7, 0, 0.2], "Coral": [0, 0.6, 0.5, 0]}
MIXES = (["Cyan", "Lemon"], ["Navy", "Coral"], ["Magenta", "Yellow"], ["Black", "None", "Coral"])
COMMON_MODES = ["Multiply", "Multiply", "Darken", "Screen", "Overlay", "Lighten"]
RARE_MODES = ["ColorDodge", "ColorBurn", "HardLight", "SoftLight", "Difference", "Exclusion"]
RARE_MODES += ["Hue", "Saturation", "Color", "Luminosity"]


class Dice(random.Random):
    """`see_through` scales how often transparency turns up, and is 0 on some pages."""

    def __init__(self, seed):
        super().__init__(seed)
        self.see_through = self.choice([0, 0.5, 1, 1])

    def some(self, **chances):
        """Each keyword is a chance and a way to make the value."""
        return {key: make() for key, (chance, make) in chances.items() if self.random() < chance}

    def tint(self):
        return self.choice([0, 0, 1, round(self.random(), 2), round(self.random(), 2)])

    def space(self):
        inks = ["CMYK"] * 12 + ["Gray", "Gray", "Black", *SPOTS, *SPOTS, *MIXES]
        return self.choice(inks) if self.random() < 0.97 else self.choice(["All", "None", "RGB"])

    def tints(self, space):
        if space == "CMYK" and self.random() < 0.15:
            return self.choice([[0, 0, 0, 1], [0.6, 0.4, 0.4, 1], [0, 0, 0, 0]])
        count = components(space)
        return [self.tint() if count > 1 else self.choice([1, round(self.random(), 2)]) for _ in range(count)]

    def box(self):
        width, height = (round(self.uniform(6, 34), 2) for _ in range(2))
        return [round(self.uniform(0, SIZE - width), 2), round(self.uniform(0, SIZE - height), 2), width, height]

    def shape(self):
        return {"box": self.box(), "figure": self.choice(["box", "box", "disc", "triangle"])}

    def colour(self, space=None):
        space = space or self.space()
        return {"space": space, "tints": self.tints(space)}

    def paint(self, space=None):
        colour = self.colour(space)
        more = {"space": colour["space"], "to": [self.tints(colour["space"]) for _ in range(3)]}
        kind = self.choices(["flat", "shading", "image", "stencil", "pattern", "text", "line"], [10, 3, 3, 1, 1, 1, 2])
        return (
            colour
            | {
                "flat": lambda: self.some(outline=(0.15, self.colour)),
                "shading": lambda: {
                    "shading": more | {"type": self.choice([2, 2, 3, 4]), "fills": self.random() < 0.5}
                },
                "image": lambda: {"image": more | self.picture()},
                "stencil": lambda: {"stencil": self.randrange(1 << 16)},
                "pattern": lambda: {
                    "pattern": {"step": self.choice([7.2, 9, 30]), **self.some(ground=(0.5, self.colour))}
                },
                "text": lambda: {"text": self.choice(["Boxes", "Helvetica"])},
                "line": lambda: {"line": self.choice([0, 0.05, 0.3, 1, 3])},
            }[kind[0]]()
        )

    def picture(self):
        pixels = {"pixels": self.choice([2, 5, 40])}
        return pixels | self.some(soft=(0.4 * self.see_through, self.random), indexed=(0.15, bool), keyed=(0.1, bool))

    def mask(self):
        space = self.choice(["Gray", "Gray", "CMYK", "RGB"])
        mask = {"space": space, "items": [{"shape": self.shape(), **self.paint(space)} for _ in range(2)]}
        return mask | self.some(alpha=(0.25, bool), backdrop=(0.3, lambda: self.tints(space)), inverted=(0.15, bool))

    def item(self, depth):
        state = self.some(
            overprint=(0.25, lambda: self.choice([0, 1, 1])),
            only=(0.1, lambda: self.choice(["/OP", "/op", "neither"])),
            shape_is_alpha=(0.03 * self.see_through, bool),
            alpha=(0.3 * self.see_through, lambda: self.choice([0, 0.1, 0.5, 0.5, round(self.random(), 2)])),
            mode=(0.2 * self.see_through, lambda: self.choice(COMMON_MODES * 3 + RARE_MODES)),
            mask=(0.1 * self.see_through, self.mask),
            clip=(0.12, self.shape),
            layer=(0.08, lambda: self.choice(["Shown", "Hidden", "English", "French", "Guides"])),
        )
        if depth < 2 and self.random() < 0.22:
            form = {"items": [self.item(depth + 1) for _ in range(self.randint(1, 3))]}
            return state | form | self.some(group=(0.9 * self.see_through, self.group))
        return state | {"shape": self.shape(), **self.paint()}

    def group(self):
        spaces = ["CMYK"] * 10 + ["RGB", "Gray"]
        return self.some(isolated=(0.4, bool), knockout=(0.25, bool), space=(0.4, lambda: self.choice(spaces)))


def random_page(seed):
    dice = Dice(seed)
    ground = [{"shape": {"box": [2, 2, SIZE - 4, SIZE - 4]}, **dice.colour()}] if dice.random() < 0.5 else []
    page = {"items": ground + [dice.item(0) for _ in range(dice.randint(2, 6))]}
    group = dice.some(space=(0.9, lambda: "CMYK"), knockout=(0.06, bool), isolated=(0.3, bool))
    return page | dice.some(group=(0.5, lambda: group))


def components(space):
    return len(space) if isinstance(space, list) else {"CMYK": 4, "RGB": 3}.get(space, 1)


def words(*values):
    return " ".join(f"{value:g}" if isinstance(value, float) else str(value) for value in values)


def outline(shape):
    x, y, width, height = shape["box"]
    if shape.get("figure") == "triangle":
        return words(x, y, "m", x + width, y + height / 3, "l", x + width / 3, y + height, "l h")
    if shape.get("figure") == "disc":
        turns = (step * math.pi / 12 for step in range(24))
        points = [(x + width * (1 + math.cos(turn)) / 2, y + height * (1 + math.sin(turn)) / 2) for turn in turns]
        return (
            " ".join(words(round(px, 3), round(py, 3), "l" if n else "m") for n, (px, py) in enumerate(points)) + " h"
        )
    return words(x, y, width, height, "re")


class Writer:
    """Writes one content stream, and collects its resources."""

    def __init__(self, pdf, layers):
        self.pdf, self.layers, self.resources = pdf, layers, Dictionary()

    def name(self, kind, obj):
        named = self.resources.get(f"/{kind}") or Dictionary()
        name = f"/R{len(named)}"
        named[name] = obj
        self.resources[f"/{kind}"] = named
        return name

    def space(self, space):
        if space in ("CMYK", "Gray", "RGB"):
            return Name(f"/Device{space}")
        if not isinstance(space, list):
            return separation(space, SPOTS.get(space, [0, 0, 0, 1]))
        program = ("{" + "pop " * len(space) + "0 0 0 0.5}").encode()
        look = self.pdf.make_stream(program, FunctionType=4, Domain=[0, 1] * len(space), Range=[0, 1] * 4)
        colorants = Dictionary({f"/{ink}": self.space(ink) for ink in space if ink in SPOTS})
        return Array(
            [Name.DeviceN, [Name(f"/{ink}") for ink in space], Name.DeviceCMYK, look, {"/Colorants": colorants}]
        )

    def colour(self, colour, fill="cs", stroke="CS"):
        space = self.space(colour["space"])
        name = str(space) if isinstance(space, Name) else self.name("ColorSpace", space)
        setters = ((fill, "scn"), (stroke, "SCN"))
        return " ".join(words(name, chooser, *colour["tints"], setter) for chooser, setter in setters if chooser)

    def form(self, items, group=None):
        inner = Writer(self.pdf, self.layers)
        content = inner.items(items)
        form = self.pdf.make_stream(content, Subtype=Name.Form, BBox=[0, 0, SIZE, SIZE], Resources=inner.resources)
        if group is not None:
            form.Group = self.group(group)
        return form

    def group(self, group):
        stated = {"CS": self.space(group["space"])} if "space" in group else {}
        return Dictionary(S=Name.Transparency, I="isolated" in group, K="knockout" in group, **stated)

    def state(self, item):
        state = Dictionary()
        if "overprint" in item:
            state.OP, state.op, state.OPM = True, True, item["overprint"]
        if "only" in item:
            state.OP, state.op = item["only"] == "/OP", item["only"] == "/op"
        if "shape_is_alpha" in item:
            state.AIS = True
        if "alpha" in item:
            state.CA = state.ca = item["alpha"]
        if "mode" in item:
            state.BM = Name(f"/{item['mode']}")
        if mask := item.get("mask"):
            form = self.form(mask["items"], {"space": mask["space"]})
            state.SMask = Dictionary(S=Name.Alpha if "alpha" in mask else Name.Luminosity, G=form)
            if "backdrop" in mask:
                state.SMask.BC = mask["backdrop"]
            if "inverted" in mask:
                state.SMask.TR = ramp([1], [0])
        return f"{self.name('ExtGState', state)} gs" if len(state) else ""

    def items(self, items):
        return "\n".join(map(self.item, items)).encode()

    def item(self, item):
        clip = f"{outline(item['clip'])} W n" if "clip" in item else ""
        if "items" in item:
            painting = f"{self.name('XObject', self.form(item['items'], item.get('group')))} Do"
        else:
            painting = f"{self.colour(item)} {self.painting(item)}"
        code = f"q {clip} {self.state(item)} {painting} Q"
        return f"/OC {self.name('Properties', self.layers[item['layer']])} BDC {code} EMC" if "layer" in item else code

    def painting(self, item):
        path, (x, y, width, height) = outline(item["shape"]), item["shape"]["box"]
        placed = words(width, 0, 0, height, x, y, "cm")
        if "shading" in item:
            shading = self.shading(item, x, y, width, height)
            if not item["shading"]["fills"]:
                return f"{path} W n {self.name('Shading', shading)} sh"
            return f"/Pattern cs {self.name('Pattern', Dictionary(PatternType=2, Shading=shading))} scn {path} f"
        if "image" in item:
            return f"{placed} {self.name('XObject', self.image(item))} Do"
        if "stencil" in item:
            rows = bytes((item["stencil"] >> shift & 15) << 4 for shift in (0, 4, 8, 12))
            stencil = self.pdf.make_stream(rows, Subtype=Name.Image, Width=4, Height=4, ImageMask=True)
            return f"{placed} {self.name('XObject', stencil)} Do"
        if "pattern" in item:
            return f"/Pattern cs {self.name('Pattern', self.pattern(item))} scn {path} f"
        if "text" in item:
            return words("BT", self.name("Font", self.font(item["text"])), height / 2, "Tf", x, y, "Td (aaa) Tj ET")
        if "line" in item:
            return words(item["line"], "w", path, "S")
        return f"{self.colour(item['outline'], fill=None)} 2 w {path} B" if "outline" in item else f"{path} f"

    def shading(self, item, x, y, width, height):
        stated, first = item["shading"], item["tints"]
        common = {"ShadingType": stated["type"], "ColorSpace": self.space(item["space"])}
        if stated["type"] == 4:
            corners = zip(((0, 0), (255, 40), (90, 255)), stated["to"], strict=True)
            data = b"".join(bytes([0, *place, *(round(tint * 255) for tint in tints)]) for place, tints in corners)
            bits = {"BitsPerFlag": 8, "BitsPerCoordinate": 8, "BitsPerComponent": 8}
            return self.pdf.make_stream(
                data, Decode=[x, x + width, y, y + height] + [0, 1] * len(first), **common, **bits
            )
        middle = [x + width / 2, y + height / 2]
        coords = [x, y, x + width, y + height] if stated["type"] == 2 else [*middle, 0, *middle, width / 2]
        parts = [ramp(first, stated["to"][0]), ramp(stated["to"][stated["fills"]], stated["to"][2])]
        function = Dictionary(FunctionType=3, Domain=[0, 1], Bounds=[0.6], Encode=[0, 1, 0, 1], Functions=parts)
        return Dictionary(Coords=coords, Function=function, Extend=[True, True], **common)

    def image(self, item):
        stated, side = item["image"], item["image"]["pixels"]
        share = np.linspace(0, 1, side)
        across, down = np.meshgrid(share, share)
        weights = np.dstack((across * down, across * (1 - down), (1 - across) * down, (1 - across) * (1 - down)))
        corners = np.array([item["tints"], *stated["to"]], float)
        samples, space = weights @ corners * 255, self.space(item["space"])
        if "indexed" in stated:
            samples, space = weights.argmax(axis=2), Array([Name.Indexed, space, 3, _bytes(corners * 255)])
        size = {"Subtype": Name.Image, "Width": side, "Height": side, "BitsPerComponent": 8}
        image = self.pdf.make_stream(_bytes(samples), ColorSpace=space, **size)
        if "soft" in stated:
            alpha = np.clip((0.6 - np.hypot(across - 0.5, down - 0.4)) * (2 + 20 * stated["soft"] ** 3), 0, 1)
            image.SMask = self.pdf.make_stream(_bytes(alpha * 255), ColorSpace=Name.DeviceGray, **size)
        elif "keyed" in stated:
            image.Mask = [int(value) for value in np.rint(np.atleast_1d(samples[0, 0])) for _ in range(2)]
        return image

    def pattern(self, item):
        stated, cell = item["pattern"], Writer(self.pdf, self.layers)
        step = stated["step"]
        ground = f"{cell.colour(stated['ground'])} 0 0 {step} {step} re f" if "ground" in stated else ""
        content = f"{ground} {cell.colour(item)} 1 1 {step / 2} {step / 2} re f".encode()
        tiling = {"PatternType": 1, "PaintType": 1, "TilingType": 1, "XStep": step, "YStep": step}
        return self.pdf.make_stream(content, BBox=[0, 0, step, step], Resources=cell.resources, **tiling)

    def font(self, name):
        if name == "Helvetica":
            return Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
        glyph = self.pdf.make_stream(b"800 0 0 0 600 900 d1 0 0 m 600 0 l 500 900 l 100 700 l f")
        return self.pdf.make_indirect(Dictionary(
            Type=Name.Font, Subtype=Name.Type3, FontBBox=[0, 0, 600, 900], FontMatrix=[0.001, 0, 0, 0.001, 0, 0],
            FirstChar=97, LastChar=97, Widths=[800], Encoding=Dictionary(Differences=[97, Name.a]),
            CharProcs=Dictionary(a=glyph),
        ))  # fmt: skip


def _bytes(values):
    return np.rint(values).astype(np.uint8).tobytes()


def as_pdf(pages):
    pdf = pikepdf.new()
    names = ("Shown", "Hidden", "English", "French", "Guides")
    layers = {name: pdf.make_indirect(Dictionary(Type=Name.OCG, Name=name)) for name in names}
    layers["Guides"].Usage = Dictionary(Print=Dictionary(PrintState=Name.OFF))
    on_screen_only = Dictionary(Event=Name.Print, Category=[Name.Print], OCGs=[layers["Guides"]])
    english = Dictionary(OFF=[layers["Hidden"], layers["French"]], AS=[on_screen_only])
    french = Dictionary(OFF=[layers["Hidden"], layers["English"]])
    pdf.Root.OCProperties = Dictionary(OCGs=list(layers.values()), D=english, Configs=[french])
    for stated in pages:
        page, writer = pdf.add_blank_page(page_size=(SIZE, SIZE)), Writer(pdf, layers)
        page.Contents = pdf.make_stream(writer.items(stated["items"]))
        # MuPDF draws a page in another way if it names overprint at all, as any trapped page does.
        writer.name("ExtGState", Dictionary(OP=True))
        page.Resources = writer.resources
        if "group" in stated:
            page.Group = writer.group(stated["group"])
    return pdf


#: A page cannot be drawn without these.
_NEEDED = {"items", "shape", "box", "tints", "to", "type", "fills", "pixels", "step"}


def simpler(value):
    """Every copy of a page with one thing less."""
    if isinstance(value, dict):
        for key in value.keys() - _NEEDED - ({"space"} if value.keys() & {"tints", "to", "items"} else set()):
            yield {name: item for name, item in value.items() if name != key}
        for key, item in value.items():
            yield from (value | {key: less} for less in simpler(item))
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for index, item in enumerate(value):
            inside = [item["items"]] if "items" in item else []
            for others in ([], *inside, *([less] for less in simpler(item))):
                yield value[:index] + others + value[index + 1 :]


def flat(box, tints, **more):
    """An item for a page that is written by hand: a box in CMYK, unless `more` says otherwise."""
    return {"shape": {"box": box}, "space": "CMYK", "tints": tints, **more}
