"""The geometry of an ASCII polyMesh, and the fields on it, worked out independently of Couplet."""

import re
from functools import cached_property

import numpy as np

from . import dictionary


def _list(path):
    """What stands between the outer brackets of a list file."""
    text = dictionary.read_text(path)
    return text[text.index("(", text.index("}")) + 1 : text.rindex(")")]


class PolyMesh:
    """`patches` gives each patch's slice of the faces, for `face_centres` and `face_areas`."""

    def __init__(self, folder, points=None):
        """`points` is a file that takes the place of the folder's."""
        self.folder = folder
        self._points = points or folder / "points"
        self.owner = dictionary.numbers(_list(folder / "owner"), int)
        self.neighbour = dictionary.numbers(_list(folder / "neighbour"), int)
        self.size = max(self.owner.max(), self.neighbour.max(initial=0)) + 1
        self.patches = {}
        for name, entry in dictionary.parse(_list(folder / "boundary")).items():
            start = int(entry["startFace"])
            self.patches[name] = slice(start, start + int(entry["nFaces"]))

    @cached_property
    def _faces(self):
        points = dictionary.numbers(_list(self._points)).reshape(-1, 3)
        text = _list(self.folder / "faces")
        counts = np.array(re.findall(r"(\d+)\s*\(", text), dtype=int)
        corners = points[dictionary.numbers(re.sub(r"\d+\s*\(", " ", text), int)]
        starts = np.cumsum(counts) - counts
        following = np.arange(1, len(corners) + 1)
        following[starts + counts - 1] = starts
        # Each face is a fan of triangles about the mean of its corners.
        hubs = np.repeat(np.add.reduceat(corners, starts) / counts[:, None], counts, axis=0)
        areas = np.cross(corners - hubs, corners[following] - hubs) / 2
        weights = np.linalg.norm(areas, axis=1, keepdims=True) + np.finfo(float).tiny
        moments = np.add.reduceat(weights * (corners + corners[following] + hubs) / 3, starts)
        return moments / np.add.reduceat(weights, starts), np.add.reduceat(areas, starts)

    @cached_property
    def _cells(self):
        inner = len(self.neighbour)
        cell = np.concatenate([self.owner, self.neighbour])
        centres = np.concatenate([self.face_centres, self.face_centres[:inner]])
        areas = np.concatenate([self.face_areas, -self.face_areas[:inner]])

        def mean(values, weights):
            sums = [np.bincount(cell, weights * column) for column in values.T]
            return np.transpose(sums / np.bincount(cell, weights))

        # Each cell is a set of pyramids with a common tip.
        tips = mean(centres, np.ones(len(cell)))[cell]
        volumes = np.sum(areas * (centres - tips), axis=1) / 3
        return mean(0.75 * centres + 0.25 * tips, volumes), np.bincount(cell, volumes)

    face_centres = property(lambda self: self._faces[0])
    face_areas = property(lambda self: self._faces[1], doc="Vectors that point out of the owner.")
    centres = property(lambda self: self._cells[0])
    volumes = property(lambda self: self._cells[1])


class Field:
    """A field file. `cells` holds its internal values: for a flux, those of the internal faces."""

    def __init__(self, path, mesh):
        self.mesh = mesh
        self.entries = dictionary.read(path)
        on_faces = self.entries["FoamFile"]["class"].startswith("surface")
        size = len(mesh.neighbour) if on_faces else mesh.size
        self.cells = dictionary.field_values(self.entries["internalField"], size)

    def patch(self, name):
        """The `value` that the file holds for a patch."""
        faces = self.mesh.patches[name]
        text = self.entries["boundaryField"][name]["value"]
        return dictionary.field_values(text, faces.stop - faces.start)
