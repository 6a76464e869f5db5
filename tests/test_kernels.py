"""The kernels are compiled, and those that sample colours agree with numpy and GEOS."""

import pathlib
import re
import subprocess
import sys
from importlib import import_module

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from support.pages import K, document

import vectortrap
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.path import Path
from vectortrap.geometry.tolerances import FLATNESS
from vectortrap.geometry.triangles import Triangles
from vectortrap.kernels.guards.pace import steps_spent
from vectortrap.kernels.sampling import along_ramp, composited
from vectortrap.regions.objects import has_room_for_a_disc

ROOT = pathlib.Path(vectortrap.__file__).parents[1]
SOURCES = [file for name in ("vectortrap", "raster_bridge") for file in ROOT.glob(f"{name}/kernels/**/[a-z]*.py")]
chances = st.integers(0, 10**6).map(np.random.default_rng)


def test_every_kernel_is_compiled_and_keeps_double_precision():
    assert len(SOURCES) > 20
    for source in SOURCES:
        assert not import_module(".".join(source.relative_to(ROOT).with_suffix("").parts)).__file__.endswith(".py")
        assert not re.search(r"cython\.(cast|declare)\(float\b", source.read_text()), source


def test_a_page_without_text_or_images_loads_nothing_for_them(tmp_path):
    document(f"{K} 10 10 50 50 re f").save(tmp_path / "job.pdf")
    script = "import sys, vectortrap; vectortrap.trap('job.pdf', 'out.pdf'); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).split())
    assert "pikepdf" in loaded
    assert not loaded & {"freetype", "fontTools.agl", "playa", "imagecodecs", "tifffile", "raster_bridge.kernels"}


@given(chances, st.integers(1, 40))
def test_a_ramp_is_interpolated_as_numpy_does_it(chance, size):
    positions, table = np.sort(chance.random(size)), chance.random((size, 3))
    wanted = np.concatenate((chance.uniform(-0.5, 1.5, 50), positions))
    expected = np.column_stack([np.interp(wanted, positions, column) for column in table.T])
    assert along_ramp(wanted, positions, table) == pytest.approx(expected)


@given(chances, st.lists(st.sampled_from([1, 7]), min_size=5, max_size=5))
def test_compositing_follows_the_standard_whichever_arrays_have_one_row(chance, rows):
    arrays = [chance.random(shape) for shape in zip(rows, (4, 1, 4, 1, 4), strict=True)]
    under, beneath, over, above, mixed = arrays
    share = above / (beneath + above - beneath * above)
    expected = (1 - share) * under + share * ((1 - beneath) * over + beneath * mixed)
    assert composited(*arrays) == pytest.approx(expected)


@given(chances)
def test_a_mesh_shows_its_last_triangle_and_some_triangle_beyond_its_rim(chance):
    places = (chance.uniform(0, 100, (200, 1, 2)) + chance.uniform(-6, 6, (200, 3, 2))).round(3)
    numbers = np.broadcast_to(np.arange(200.0)[:, None, None], (200, 3, 1))
    points = chance.uniform(-50, 150, (200, 2))
    mesh = Triangles(np.concatenate((places, numbers), axis=2).reshape(-1, 3), np.arange(600).reshape(-1, 3))
    found = np.rint(mesh.at(points)[:, 0]).astype(int)
    inside = shapely.contains_xy(shapely.polygons(places)[:, None], *points.T)
    last = np.where(inside, np.arange(200)[:, None], -1).max(axis=0)
    assert np.array_equal(found[last >= 0], last[last >= 0])
    assert ((found >= 0) & (found < 200)).all()


def test_looking_for_a_disc_passes_quickly_along_an_endless_bar():
    bar = shapely.box(0, 0, 1e11, 1)
    before = steps_spent()
    fits = has_room_for_a_disc(np.array([bar, bar.union(shapely.box(5e10, 0, 5e10 + 4, 4))]), 1.3)
    assert fits.tolist() == [False, True]
    assert steps_spent() - before < 100_000


@given(chances, st.integers(3, 11))
def test_a_vast_curve_is_followed_closely_where_it_crosses_the_page(chance, digits):
    controls = np.vstack((chance.uniform(0, 100, (2, 2)), chance.uniform(0.2, 1, (2, 2)) * 10**digits))
    ((points, _),) = Path(list("mc"), controls.ravel().tolist()).flattened()
    t = np.geomspace(1e-9, 1, 300)[:, None]
    curve = np.hstack(((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3)) @ controls
    on_page = shapely.points(curve[curve.max(axis=1) < 10_000])
    assert shapely.distance(on_page, shapely.linestrings(as_points(np.array(points)))).max() <= FLATNESS
    assert len(points) < 20_000


@given(chances, st.integers(13, 300))
def test_a_line_to_a_far_point_keeps_its_direction(chance, digits):
    heading = np.exp(1j * chance.uniform(0, 2 * np.pi))
    far = heading * 10.0**digits
    ((points, _),) = Path(list("ml"), [20, 20, far.real, far.imag]).flattened()
    assert (points[1] - points[0]) / abs(points[1] - points[0]) == pytest.approx(heading, abs=1e-6)


@given(chances)
def test_a_disc_fits_where_the_largest_circle_is_clearly_larger(chance):
    lines = shapely.buffer(shapely.linestrings(chance.uniform(0, 30, (12, 3, 2))), chance.uniform(0.3, 1.2, 12))
    polygons = shapely.get_parts(shapely.union_all(lines.reshape(4, 3), axis=1))
    largest = shapely.length(shapely.maximum_inscribed_circle(polygons, 0.005))
    fits = has_room_for_a_disc(polygons, 1.3)
    assert fits[largest > 1.3 * 1.1].all() and not fits[largest < 1.3 * 0.98].any()
