"""Mesh shadings, types 4 to 7, as triangles with a colour at each corner."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Matrix
from vectortrap.geometry.arrays import as_complex
from vectortrap.geometry.tolerances import FINEST_DETAIL
from vectortrap.geometry.triangles import Triangles
from vectortrap.limits import Limits
from vectortrap.pdf.objects import numbers, stream_bytes

#: Where each point of a patch, in the order of the stream, sits in its four by four net.
_NET = np.array([[0, 1, 2, 3], [11, 12, 13, 4], [10, 15, 14, 5], [9, 8, 7, 6]])
_MOST_TRIANGLES = 100_000
#: Of a patch, by shading type. The other meshes have a record for each vertex.
_POINTS_AND_CORNERS = {6: (12, 4), 7: (16, 4)}


class _Bits:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    def read(self, size: int, count: int) -> list[int]:
        first = self.at // 8
        self.at += size * count
        if self.at > 8 * len(self.data):
            raise EOFError
        whole = int.from_bytes(self.data[first : (self.at + 7) // 8]) >> (-self.at % 8)
        mask = (1 << size) - 1
        return [whole >> size * place & mask for place in reversed(range(count))]

    def align(self) -> None:
        self.at += -self.at % 8


class Mesh:
    def __init__(self, obj: Any, components: int, matrix: Matrix, limits: Limits) -> None:
        self.obj, self.components, self.matrix, self.limits = obj, components, matrix, limits
        self.kind, self.decode = int(obj.ShadingType), np.reshape(numbers(obj.Decode), (-1, 2))[: 2 + components]
        self.point_bits, self.colour_bits = int(obj.BitsPerCoordinate), int(obj.BitsPerComponent)
        self.flag_bits = 0 if self.kind == 5 else int(obj.BitsPerFlag)
        sizes = (self.point_bits, self.colour_bits)
        if not 0 < min(sizes) <= max(*sizes, self.flag_bits) <= 32 or len(self.decode) < 2 + components:
            raise ValueError("a mesh's Decode or bit sizes are wrong")

    def records(self) -> Iterator[tuple[int, list[int], list[int]]]:
        """Give each vertex or patch as it is stored: its flag, its coordinates and its colours' components.

        A patch with a flag leaves out the side that it shares with the one before: four points and two colours.
        """
        bits = _Bits(stream_bytes(self.obj, self.limits))
        points, corners = _POINTS_AND_CORNERS.get(self.kind, (1, 1))
        with suppress(EOFError):
            while True:
                flag = bits.read(self.flag_bits, 1)[0] & 3
                own_points, own_corners = (points - 4, corners - 2) if flag and self.kind > 5 else (points, corners)
                coordinates = bits.read(self.point_bits, 2 * own_points)
                yield flag, coordinates, bits.read(self.colour_bits, self.components * own_corners)
                bits.align()

    def colours(self, stored: np.ndarray) -> np.ndarray:
        """Decode stored components. The last axis is by component."""
        low, high = self.decode[2:].T
        return np.asarray(low + stored * (high - low) / (2**self.colour_bits - 1))

    def _whole_records(self) -> tuple[list[int], np.ndarray, np.ndarray]:
        """Give each vertex or patch with what it shares: its flag, its points on the page, and its colours."""
        size = self.components
        point_count, colour_count = _POINTS_AND_CORNERS.get(self.kind, (1, 1))
        flags: list[int] = []
        points: list[list[int]] = []
        colours: list[list[int]] = []
        for flag, own_points, own_colours in self.records():
            shares = flag and self.kind > 5
            flags.append(flag)
            points.append((points[-1][:24] * 2)[6 * flag :][:8] + own_points if shares else own_points)
            colours.append((colours[-1] * 2)[size * flag :][: 2 * size] + own_colours if shares else own_colours)
            self.limits.check("max_objects", len(flags), "the size of a mesh")
        low, high = self.decode[:2].T
        places = low + np.reshape(points, (-1, point_count, 2)) * (high - low) / (2**self.point_bits - 1)
        return flags, affine.apply(self.matrix, places), self.colours(np.reshape(colours, (-1, colour_count, size)))

    @cached_property
    def triangles(self) -> Triangles:
        flags, places, shades = self._whole_records()
        if not flags:
            return Triangles(np.zeros((0, 2 + self.components)), np.zeros((0, 3), int))
        if self.kind > 5:
            return _lattices(_patch_grids(as_complex(places), shades))
        vertices = np.concatenate((places, shades), axis=2)[:, 0]
        if self.kind == 5:
            columns = int(self.obj.VerticesPerRow)
            return _lattices(vertices[: len(vertices) // columns * columns].reshape(1, -1, columns, vertices.shape[1]))
        corners: list[tuple[int, int, int]] = []
        index = 0
        while index < len(vertices):
            flag = flags[index] if corners else 0
            corners.append((corners[-1][flag == 1], corners[-1][2], index) if flag else (index, index + 1, index + 2))
            index = corners[-1][2] + 1
        return Triangles(vertices, np.array([each for each in corners if each[2] < len(vertices)], int).reshape(-1, 3))


def _patch_grids(points: np.ndarray, colours: np.ndarray) -> np.ndarray:
    net = points[:, _NET % points.shape[1]]
    if points.shape[1] == 12:  # a Coons patch: its inner points follow from its sides
        thirds = np.array([[3, 0], [2, 1], [1, 2], [0, 3]]) / 3
        net = thirds @ net[:, ::3] + net[:, :, ::3] @ thirds.T - thirds @ net[:, ::3, ::3] @ thirds.T
    bend = max(np.abs(np.diff(net, 2, axis=axis)).max() for axis in (1, 2))
    # Colour needs a few steps even in a patch with straight sides, but none need be much shorter than a point.
    least = np.clip(np.abs(net - net[:, :1, :1]).max(), 4, 12)
    wanted = np.clip(np.sqrt(0.75 * bend / FINEST_DETAIL), least, 96)
    t = np.linspace(0, 1, 1 + max(2, int(min(wanted, np.sqrt(_MOST_TRIANGLES / 2 / len(points))))))[:, None]
    cubic, straight = np.hstack(((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3)), np.hstack((1 - t, t))
    surface = cubic @ net @ cubic.T
    shades = np.einsum("ui,pijc,vj->pvuc", straight, colours[:, [[0, 1], [3, 2]]], straight, optimize=True)
    # Where a patch folds, the larger v lies on top, so v is the outer axis.
    surface = surface.transpose(0, 2, 1)[..., None]
    return np.concatenate((surface.real, surface.imag, shades), axis=3)


def _lattices(grids: np.ndarray) -> Triangles:
    """`grids` is by grid, row and column, and has a vertex at each."""
    vertices = grids.reshape(-1, grids.shape[-1])
    number = np.arange(len(vertices)).reshape(grids.shape[:-1])
    a, b, c, d = number[:, :-1, :-1], number[:, :-1, 1:], number[:, 1:, :-1], number[:, 1:, 1:]
    return Triangles(vertices, np.stack((a, b, c, b, c, d), axis=3).reshape(-1, 3))
