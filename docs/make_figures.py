"""Remake the pictures in docs/images from the engine's real output. Needs what scripts/test installs."""

from __future__ import annotations

import math
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pikepdf
from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import sync_playwright

import psparams
import vectortrap
from vectortrap.cli import run
from vectortrap.rips.ghostscript.separations import separate

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from stage_figure import stage_panels
from support.editing import served
from support.serving import TOKEN, serving

ROOT = Path(__file__).resolve().parents[1]
IMAGES, LABEL = ROOT / "docs" / "images", ROOT / "fixtures" / "label.pdf"
FILM_LABEL, STAMP = ROOT / "fixtures" / "film-label.pdf", ROOT / "fixtures" / "stamp.pdf"
DPI = 1200
INK_RGB = {
    "Cyan": (0, 174, 239),
    "Magenta": (236, 0, 140),
    "Yellow": (255, 242, 0),
    "Black": (35, 31, 32),
    "Leaf Green": (0, 138, 62),
    "Bar Blue": (10, 45, 100),
}
BOTTLE, FOIL_RGB = 150, (212, 170, 60)
#: In pixels of the label's plates.
SLIPS = {"Cyan": (-7, 5), "Magenta": (-7, 5)}
CROP, PLATE_CROP = (1150, 250, 3050, 1500), (200, 1900, 1450, 2900)
#: Where the editor shows the edge of a leaf.
LEAF_ON_SCREEN = (462, 247)


#: For the words of the trade: a ground and a disc on it, by caption.
EXAMPLES = {
    "Spread: yellow grows": ("1 0 0 0 k", "0 0 1 0 k"),
    "Choke: the hole shrinks": ("0 0 1 0 k", "1 0 0 0 k"),
    "Keepaway: cyan held back": ("0.6 0 0 1 k", "0 0 0 0 k"),
}


def plates_of(path: Path, dpi: int) -> dict[str, Image.Image]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            ["gs", "-q", "-dSAFER", "-sDEVICE=tiffsep", f"-r{dpi}", "-o", f"{folder}/p.tif", path], check=True
        )
        return {file.name[2:-5]: Image.open(file).copy() for file in Path(folder).glob("p(*).tif")}


def printed(plates: dict[str, Image.Image], crop: tuple[int, ...], slips: dict[str, tuple[int, int]]) -> Image.Image:
    """Slips are in pixels."""
    sheet = np.ones((crop[3] - crop[1], crop[2] - crop[0], 3))
    for ink in INK_RGB.keys() & plates.keys():
        plate = plates[ink].crop(tuple(np.add(crop, slips.get(ink, (0, 0)) * 2)))
        sheet *= 1 - (1 - np.asarray(plate)[..., None] / 255) * (1 - np.array(INK_RGB[ink]) / 255)
    return Image.fromarray((sheet * 255).astype(np.uint8)).reduce(3)


def save_panels(name: str, panels: list[tuple[str, Image.Image]], columns: int) -> None:
    width, height = np.add(panels[0][1].size, (16, 40)).tolist()
    picture = Image.new("RGB", (columns * width - 16, math.ceil(len(panels) / columns) * height), "white")
    for index, (caption, panel) in enumerate(panels):
        left, top = index % columns * width, index // columns * height
        picture.paste(panel, (left, top + 34))
        ImageDraw.Draw(picture).text((left, top + 6), caption, "black", ImageFont.load_default(20))
    picture.save(IMAGES / name, optimize=True)


def label_figures() -> None:
    with tempfile.TemporaryDirectory() as folder:
        vectortrap.trap(LABEL, trapped := Path(folder, "trapped.pdf"), {"TrapWidth": 0.6})
        before, after = plates_of(LABEL, DPI), plates_of(trapped, DPI)
    captions = {"Untrapped: cyan and magenta 0.5 pt out": before, "Trapped 0.6 pt: the same slip": after}
    save_panels("before-and-after.png", [(words, printed(own, CROP, SLIPS)) for words, own in captions.items()], 2)
    panels = [
        (f"{ink} plate, {when}", plates[ink].crop(PLATE_CROP).reduce(4))
        for when, plates in (("before", before), ("after", after))
        for ink in ("Cyan", "Yellow", "Black")
    ]
    save_panels("plates.png", panels, 3)


def classic_and_least_visible() -> None:
    """In the colour model's own colours, since the figure is about how much a trap shows."""
    rows: list[list[tuple[str, Image.Image]]] = [[], []]
    for caption, least_visible in (("Classic", False), ("Least visible", True)):
        with tempfile.TemporaryDirectory() as folder:
            params = {"TrapWidth": 0.72, "TrapEndStyle": "Overlap", "LeastVisible": least_visible}
            vectortrap.trap(STAMP, trapped := Path(folder, "trapped.pdf"), params)
            page = separate(trapped.read_bytes(), trapped.name, 2 * DPI, 1, vectortrap.Limits())
        for row, words, slip in zip(rows, ("in register", "cyan 0.5 pt out"), ((0, 0), (10, -14)), strict=True):
            moved = page.plates | {"Cyan": np.roll(page.plates["Cyan"], slip, axis=(0, 1))}
            sheet = replace(page, plates=moved).printed()[20:-20, 20:-20]
            row.append((f"{caption}, {words}", Image.fromarray((sheet * 255).round().astype(np.uint8)).reduce(3)))
    save_panels("least-visible.png", [*rows[0], *rows[1]], 2)


def words_of_the_trade() -> None:
    rows: list[list[tuple[str, Image.Image]]] = [[], []]
    for caption, (ground, disc) in EXAMPLES.items():
        with tempfile.TemporaryDirectory() as folder, pikepdf.new() as pdf:
            content = f"{ground} -9 -9 60 60 re f {disc.upper()} 1 J 16 w 15 12 m h S"
            pdf.add_blank_page(page_size=(30, 24)).Contents = pdf.make_stream(content.encode())
            pdf.save(job := Path(folder, "job.pdf"))
            vectortrap.trap(job, trapped := Path(folder, "trapped.pdf"), {"TrapWidth": 1, "BlackWidth": 1})
            for row, words, path in zip(rows, ("No trap, cyan slipped", caption), (job, trapped), strict=True):
                row.append((words, printed(plates_of(path, 2400), (30, 30, 970, 770), {"Cyan": (-24, 14)})))
    save_panels("spread-choke-keepaway.png", [*rows[0], *rows[1]], 3)


def on_film(plates: dict[str, Image.Image], crop: tuple[int, ...], slips: dict[str, tuple[int, int]]) -> Image.Image:
    """On a grey bottle, with the white beneath the colours and the foil on top."""

    def tints(ink: str) -> np.ndarray:
        plate = plates[ink].crop(tuple(np.add(crop, slips.get(ink, (0, 0)) * 2)))
        return 1 - np.asarray(plate)[..., None] / np.float32(255)

    sheet = (BOTTLE + tints("Weiss") * (255 - BOTTLE)) * np.ones(3, np.float32)
    for ink in sorted(INK_RGB.keys() & plates.keys()):
        sheet *= 1 - tints(ink) * (1 - np.array(INK_RGB[ink], np.float32) / 255)
    sheet += tints("Gold Foil") * (FOIL_RGB - sheet)
    return Image.fromarray(sheet.astype(np.uint8))


def film_label_figures() -> None:
    with tempfile.TemporaryDirectory() as folder:
        vectortrap.trap(
            FILM_LABEL,
            trapped := Path(folder, "trapped.pdf"),
            psparams.preset("flexo").with_values({"BarWidthReduction": 0.3}),
        )
        before, after = plates_of(FILM_LABEL, DPI), plates_of(trapped, DPI)
    inside = (20, 20, *np.subtract(before["Black"].size, 20))
    slips = {"Weiss": (8, -6), "Cyan": (-6, 5), "Bar Blue": (7, 0)}
    panels = [
        ("Untrapped, with white, cyan and blue 0.5 pt out", on_film(before, inside, slips).reduce(6)),
        ("Trapped for flexo, with the same slips", on_film(after, inside, slips).reduce(6)),
    ]
    save_panels("film-label.png", panels, 2)
    inks = ("Weiss", "Cyan", "Magenta", "Yellow", "Black", "Bar Blue", "Gold Foil", "Stanze")
    save_panels("film-label-plates.png", [(ink, after[ink].reduce(12)) for ink in inks], 4)


def image_placements() -> None:
    """A photograph that goes from light to dark, on a ground of middle density."""
    across = np.linspace(0, 255, 64, dtype=np.uint8)
    pixels = np.column_stack((across, across // 2, 0 * across, across // 3)).tobytes()
    panels = []
    for placement in ("Center", "Choke", "Spread", "Normal"):
        with tempfile.TemporaryDirectory() as folder, pikepdf.new() as pdf:
            size = {"Width": 64, "Height": 1, "BitsPerComponent": 8}
            photo = pdf.make_stream(pixels, Subtype=pikepdf.Name.Image, ColorSpace=pikepdf.Name.DeviceCMYK, **size)
            page = pdf.add_blank_page(page_size=(30, 22))
            page.Contents = pdf.make_stream(b"0 .55 1 0 k 0 0 30 22 re f 22 0 0 14 4 4 cm /Photo Do")
            page.Resources = pikepdf.Dictionary(XObject={"/Photo": photo})
            pdf.save(job := Path(folder, "job.pdf"))
            vectortrap.trap(
                job, trapped := Path(folder, "out.pdf"), {"TrapWidth": 1.5, "ImageTrapPlacement": placement}
            )
            panels.append((placement, printed(plates_of(trapped, 2000), (0, 0, 830, 610), {})))
    save_panels("image-placements.png", panels, 4)


def diagrams() -> None:
    for name, angle in (("right", 90), ("acute", 40), ("obtuse", 140)):
        run(["diagram", "--angle", str(angle), "-o", str(IMAGES / f"styles-{name}.svg")])


def _round(first: Any, last: Any) -> Any:
    """The part of a web page from one element to another below it, with a margin."""
    height = last["y"] + last["height"] - first["y"]
    return {"x": first["x"] - 16, "y": first["y"] - 8, "width": first["width"] + 32, "height": height + 16}


def proof() -> None:
    with tempfile.TemporaryDirectory() as folder, chdir(folder), sync_playwright() as playwright:
        shutil.copy(LABEL, folder)
        vectortrap.trap("label.pdf", "trapped.pdf")
        run(["proof", "label.pdf", "trapped.pdf", "-o", "proof.html"])
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1300, "height": 720})
        tab.goto(Path(folder, "proof.html").as_uri())
        tab.click("#list-before")
        tab.locator("#gaps button").nth(3).click()
        tab.click("#zoom-out", click_count=2)
        tab.wait_for_selector("body[data-ready=true]")
        tab.screenshot(path=IMAGES / "proof.png")
        first, second = (tab.locator(".pair").nth(at).bounding_box() for at in (0, 1))
        tab.screenshot(path=IMAGES / "job-record.png", full_page=True, clip=_round(first, second))


def server() -> None:
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as own, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1100, "height": 520})
        tab.goto(own.address)
        tab.get_by_label("Token").fill(TOKEN)
        tab.keyboard.press("Enter")
        tab.get_by_label("Preset").select_option("flexo")
        tab.locator("input[type=file]").set_input_files([LABEL, FILM_LABEL])
        tab.get_by_text("Download").nth(1).wait_for()
        tab.screenshot(path=IMAGES / "server.png")


def editor() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        served(Path(shutil.copy(LABEL, folder)), "--set", "TrapWidth=0.6") as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1440, "height": 860})
        tab.goto(address)
        tab.wait_for_selector("#checked", state="attached")
        tab.mouse.click(*LEAF_ON_SCREEN)
        for _ in range(3):
            tab.mouse.wheel(0, -100)
        tab.wait_for_selector(".why")
        tab.wait_for_selector("body[data-ready=true][data-busy=false]")
        tab.screenshot(path=IMAGES / "editor.png")
        with served(
            Path(shutil.copy(FILM_LABEL, folder)), "--set", "TrapWidth=0.72", "--set", "ThinObjectShare=0.4"
        ) as address:
            tab.goto(address)
            tab.wait_for_selector("#checked", state="attached", timeout=120_000)
            tab.keyboard.press("n")
            tab.wait_for_selector("body[data-ready=true][data-busy=false]")
            tab.screenshot(path=IMAGES / "editor-check.png")


if __name__ == "__main__":
    label_figures()
    classic_and_least_visible()
    words_of_the_trade()
    film_label_figures()
    image_placements()
    save_panels("stages.png", stage_panels(LABEL), 2)
    diagrams()
    proof()
    editor()
    server()
