"""Turns the rectilinear mesh of a case into one that is not: bent, split or shuffled."""

import itertools
import re

import numpy as np

from . import dictionary
from .polymesh import _list

# Each piece of a hexahedron, by its corners. Corner i + 2 j + 4 k is high in x if i is 1, and so on.
_PIECES = {
    "hexahedra": [tuple(range(8))],
    "prisms": [(0, 1, 3, 4, 5, 7), (0, 3, 2, 4, 7, 6)],
    "tetrahedra": [(0, a, a + b, 7) for a, b in itertools.permutations((1, 2, 4), 2)],
}
_FACES = {
    8: [(0, 1, 3, 2), (4, 5, 7, 6), (0, 1, 5, 4), (2, 3, 7, 6), (0, 2, 6, 4), (1, 3, 7, 5)],
    6: [(0, 1, 2), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)],
    4: list(itertools.combinations(range(4), 3)),
}


def write_list(case, name, kind, items):
    header = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {name}; }}"
    lines = [header, str(len(items)), "(", *map(str, items), ")\n"]
    (case.path / "constant/polyMesh" / name).write_text("\n".join(lines))


def points_of(case):
    return dictionary.numbers(_list(case.mesh.folder / "points")).reshape(-1, 3)


def faces_of(case):
    faces = re.findall(r"\(([\d\s]+)\)", _list(case.mesh.folder / "faces"))
    return [tuple(map(int, face.split())) for face in faces]


def write_faces(case, faces):
    write_list(case, "faces", "faceList", [f"{len(f)}{dictionary.format_value(f)}" for f in faces])


def patches_of(case):
    return dictionary.parse(_list(case.path / "constant/polyMesh/boundary"))


def write_patches(case, patches):
    entries = [dictionary.format_entries({name: entry}) for name, entry in patches.items()]
    write_list(case, "boundary", "polyBoundaryMesh", entries)


def bend(case, mapping):
    """Moves each point to mapping(x, y, z)."""
    moved = np.transpose(mapping(*points_of(case).T)).tolist()
    write_list(case, "points", "vectorField", list(map(dictionary.format_value, moved)))
    (case.path / "constant/polyMesh" / "owner").touch()
    return case


def _hexahedra(mesh, points, faces):
    corners = [set() for _ in range(mesh.size)]
    for cells in (mesh.owner, mesh.neighbour):
        for cell, face in zip(cells, faces):
            corners[cell].update(face)
    for cell, centre in zip(corners, mesh.centres):
        yield sorted(cell, key=lambda point: (points[point] > centre) @ (1, 2, 4))


def split(case, shape):
    """Cuts each cell into "prisms" or "tetrahedra", or keeps the "hexahedra", and numbers them at
    random. The mesh must have no cyclic patches."""
    mesh, points, faces = case.mesh, points_of(case), faces_of(case)
    hexahedra = _hexahedra(mesh, points, faces)
    cells = [[corners[i] for i in piece] for corners in hexahedra for piece in _PIECES[shape]]
    np.random.default_rng(1).shuffle(cells)
    sides = {}
    for label, cell in enumerate(cells):
        for around in _FACES[len(cell)]:
            face = [cell[i] for i in around]
            sides.setdefault(frozenset(face), [face]).append(label)

    def outward(face, owner, *neighbour):
        a, b, c = points[face[:3]]
        leaves = np.linalg.det([b - a, c - a, a - points[cells[owner]].mean(axis=0)]) > 0
        return (owner, neighbour, face if leaves else face[::-1])

    ordered = sorted(outward(*side) for side in sides.values() if len(side) == 3)
    write_list(case, "neighbour", "labelList", [neighbour for _, (neighbour,), _ in ordered])
    boundary = patches_of(case)
    for name, patch in mesh.patches.items():
        parts = [
            frozenset(part)
            for face in faces[patch]
            for part in (face, *itertools.combinations(face, 3))
            if frozenset(part) in sides
        ]
        boundary[name].update(startFace=len(ordered), nFaces=len(parts))
        ordered += [outward(*sides[part]) for part in parts]
    write_faces(case, [face for *_, face in ordered])
    write_list(case, "owner", "labelList", [owner for owner, *_ in ordered])
    write_patches(case, boundary)
    return case
