"""A blockMeshDict for a lattice of rectilinear blocks, some of which may be left out."""

import itertools
import math
from typing import Callable, NamedTuple

import numpy as np

from .dictionary import format_entries, format_value

_CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
_SIDES = {
    "-x": (0, 4, 7, 3),
    "+x": (1, 2, 6, 5),
    "-y": (0, 1, 5, 4),
    "+y": (3, 7, 6, 2),
    "-z": (0, 3, 2, 1),
    "+z": (4, 5, 6, 7),
}


class Axis:
    """One direction of the lattice. `Axis(0, 1, 8).to(3, 16, grading=2)` has two blocks.

    `grading` is the last cell's size over the first's, or blockMesh's multi-grading as text.
    """

    def __init__(self, start, end, cells, grading=1):
        self.edges, self.cells, self.gradings = [start], [], []
        self.to(end, cells, grading)

    def to(self, end, cells, grading=1):
        self.edges.append(end)
        self.cells.append(cells)
        self.gradings.append(grading)
        return self


class Patch(NamedTuple):
    type: str
    sides: tuple
    where: Callable = None
    neighbour: str = None


def patch(*sides, type="patch", where=None):
    """The block faces that look towards `sides` ("-x", "+y"; any, if none is given), and whose
    centres pass `where(x, y, z)`. A face goes to the first patch that wants it."""
    return Patch(type, sides, where)


def wall(*sides, where=None):
    return Patch("wall", sides, where)


class Blocks:
    """The lattice. Further keywords name its patches.

    Without `z` it is plane, with the empty patch frontAndBack. With `wedge` (the whole angle, in
    degrees) x is the axis and y the radius, and the patches back and front are added.
    `cyclic="xy"` adds the pairs xLow, xHigh and yLow, yHigh. `without` lists blocks (i, j[, k]).
    `transform` is a rotation or reflection matrix, applied last.
    """

    def __init__(
        self, x, y, z=None, *, without=(), cyclic="", wedge=None, transform=None, **patches
    ):
        self.axes = (x, y, z or Axis(-0.5, 0.5, 1))
        self.without = {(*block, 0)[:3] for block in without}
        self.wedge = wedge
        self.transform = np.eye(3) if transform is None else np.array(transform)
        self.patches = {}
        for name in cyclic:
            self.patches[name + "Low"] = Patch("cyclic", ("-" + name,), neighbour=name + "High")
            self.patches[name + "High"] = Patch("cyclic", ("+" + name,), neighbour=name + "Low")
        if wedge:
            self.patches.update(back=patch("-z", type="wedge"), front=patch("+z", type="wedge"))
        elif z is None:
            self.patches["frontAndBack"] = patch("-z", "+z", type="empty")
        self.patches.update(patches)

    def _vertex(self, x, y, z):
        if self.wedge:
            z = math.copysign(y * math.tan(math.radians(self.wedge / 2)), z)
        return tuple((self.transform @ (x, y, z)).tolist())

    def _patch_of(self, side, centre):
        for name, entry in self.patches.items():
            if side in (entry.sides or _SIDES) and (entry.where is None or entry.where(*centre)):
                return name
        raise ValueError(f"no patch takes the {side} face at {centre}")

    def dictionary(self):
        lattice = itertools.product(*(range(len(axis.cells)) for axis in self.axes))
        present = [block for block in lattice if block not in self.without]
        mirrored = np.linalg.det(self.transform) < 0
        vertices, blocks, faces = {}, [], {name: [] for name in self.patches}
        for block in present:
            corners = [
                [axis.edges[i + step] for axis, i, step in zip(self.axes, block, corner)]
                for corner in _CORNERS
            ]
            labels = [vertices.setdefault(self._vertex(*at), len(vertices)) for at in corners]
            cells = [axis.cells[i] for axis, i in zip(self.axes, block)]
            gradings = [axis.gradings[i] for axis, i in zip(self.axes, block)]
            # A reflected block stays right-handed if its third direction is reversed.
            if mirrored:
                gradings[2] = 1 / gradings[2]
            hexahedron = labels[4:] + labels[:4] if mirrored else labels
            blocks.append(("hex", hexahedron, cells, "simpleGrading", gradings))
            for side, around in _SIDES.items():
                beyond = list(block)
                beyond["xyz".index(side[1])] += int(side[0] + "1")
                face = [labels[corner] for corner in around]
                if tuple(beyond) not in present and len(set(face)) > 2:
                    centre = np.mean([corners[corner] for corner in around], axis=0)
                    faces[self._patch_of(side, centre)].append(face[::-1] if mirrored else face)
        boundary = {}
        for name, entry in self.patches.items():
            boundary[name] = {"type": entry.type, "faces": faces[name]}
            if entry.neighbour:
                boundary[name]["neighbourPatch"] = entry.neighbour
        return {
            "vertices": list(vertices),
            "blocks": [" ".join(map(format_value, block)) for block in blocks],
            "boundary": f"(\n{format_entries(boundary)})",
        }
