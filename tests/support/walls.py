"""What a flow does to its walls, worked out from the fields as written."""

import numpy as np


def cells_and_distances(mesh, patch):
    faces = mesh.patches[patch]
    cells, areas = mesh.owner[faces], mesh.face_areas[faces]
    heights = np.sum((mesh.face_centres[faces] - mesh.centres[cells]) * areas, axis=1)
    return cells, heights / np.linalg.norm(areas, axis=1)


def shear(case, patch, nu):
    """The kinematic stress on each face of a wall at rest."""
    cells, distances = cells_and_distances(case.mesh, patch)
    if (case.path / case.times[-1] / "nut").exists():
        nu = nu + case.field("nut").patch(patch)
    return case.field("U").cells[cells] * (nu / distances)[:, None]


def force(case, patch, nu):
    """Of pressure and shear, over density, on a wall at rest."""
    faces = case.mesh.patches[patch]
    areas = case.mesh.face_areas[faces]
    pressure = case.field("p").cells[case.mesh.owner[faces]]
    return pressure @ areas + np.linalg.norm(areas, axis=1) @ shear(case, patch, nu)


def cylinder_figures(case):
    """Cd, Cl and Δp of the tutorial `cylinder`."""
    drag, lift, _ = force(case, "cylinder", 1e-3) / (0.5 * 0.2**2 * 0.1 * 0.1)
    faces = case.mesh.patches["cylinder"]
    x, y, _ = (case.mesh.face_centres[faces] - 0.2).T
    pressure = case.field("p").cells[case.mesh.owner[faces]]
    front, back = np.interp([np.pi, 0], np.arctan2(y, x), pressure, period=2 * np.pi)
    return drag, lift, front - back
