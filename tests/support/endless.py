"""Work for each loop of the kernels that can outgrow its input. It is quick to set up, and far slower to do."""

from types import SimpleNamespace

import numpy as np

from vectortrap.geometry.affine import IDENTITY
from vectortrap.geometry.cutting import arrangement_in
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.path import Path
from vectortrap.geometry.piles import traced_once
from vectortrap.geometry.polygons import filled_on_grid
from vectortrap.geometry.stroke import Pen, stroke_rings
from vectortrap.kernels.bridges import bridges
from vectortrap.kernels.clearance import Clearance
from vectortrap.kernels.cover import Cover
from vectortrap.kernels.hidden import VisibleOutlines
from vectortrap.kernels.inlay_pixels import InlayPixels
from vectortrap.kernels.nearby import NearbyEdges
from vectortrap.kernels.triangle_finder import TriangleFinder

COUNT = 20_000
NUMBERS, ZEROS, ONES = np.arange(COUNT), np.zeros(COUNT, np.int64), np.ones(COUNT)
#: Slanting lines, side by side, whose boxes all meet.
STARTS = 1 + NUMBERS / COUNT + 1j
ENDS = STARTS + 90 + 90j


def bridging():
    corners = np.arange(200_000)
    bridges(corners * 1e-7 + 0j, corners * 1e-7 + 1j, corners, corners, 0.04, 0.001)


def noding():
    faces = arrangement_in((0, 0, 100, 100))
    faces.add(STARTS, ENDS)
    faces.cut(10**6)


def clipping():
    rings = [[[at, 0], [at + 1, 0], [at + 90_000, 90_000]] for at in range(0, 12_000, 3)]
    Outline.of(rings).within((0, 0, 50, 50))


def _zigzags(marks):
    ring = np.append(np.column_stack((STARTS, ENDS)).ravel(), [STARTS[0], complex(np.nan, np.nan)])
    cover, hides = Cover(0, 100), np.ones(marks, np.uint8)
    cover.set_shapes(ring, np.array([[0, len(ring)]]), np.zeros(1, complex), hides, 1000)
    cover.set_marks(np.tile([0.0, 0, 100, 100], (marks, 1)), np.arange(marks + 1), ZEROS, hides, 0 * hides)
    return cover


def covering():
    _zigzags(1).tops(STARTS + 50j)


def hiding():
    VisibleOutlines(_zigzags(COUNT), 0, 100 + 100j, 0.05).segments(NUMBERS)


def measuring_thickness():
    NearbyEdges(STARTS, ENDS, ZEROS, NUMBERS).thicknesses(1)


def clearing():
    edges = SimpleNamespace(start=STARTS, heading=ONES + 0j, length=ONES)
    clearance = Clearance(edges, np.array([0, COUNT]), NUMBERS, ONES, 0 * ONES, ZEROS.astype(np.uint8))
    clearance.shorten(np.ones((COUNT, 1)), ZEROS, STARTS, ONES * 1j, np.ones((COUNT, 1), np.uint8), 0.06)


def finding_triangles():
    TriangleFinder(np.column_stack((STARTS, ENDS, ENDS + 1)).ravel()).locate(STARTS + 50j)


def finding_pixels():
    InlayPixels(STARTS).add(NUMBERS, 0, 0.1, 500, 500, 500)


def dashing():
    stroke_rings(Path(list("ml" * COUNT), [0.0, 0, 1, 0] * COUNT), Pen(dashes=(2.0,) * COUNT), IDENTITY)


def tracing():
    traced_once(STARTS * 900, STARTS * 900 + 9000 + 9000j, 0.02)


KERNELS = [bridging, noding, clipping, covering, hiding, measuring_thickness, clearing]
KERNELS += [finding_triangles, finding_pixels, dashing, tracing]


def clipper():
    """This is no kernel of ours, so nothing can interrupt it."""
    filled_on_grid([np.random.default_rng(0).integers(100_000, size=(8000, 2)).tolist()])
