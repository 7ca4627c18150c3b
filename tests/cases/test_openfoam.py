"""OpenFOAM's own cases run unchanged, and its tools and ParaView's reader accept the results."""

import shutil

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOGeometry import vtkOpenFOAMReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from support import Case, TestCase, flows


def cavity_example(name):
    return Case.example("incompressible/icoFoam/cavity/" + name)


def finer_cavity():
    case = cavity_example("cavity").replace("blockMeshDict", "(20 20 1)", "(40 40 1)")
    return case.set("controlDict", "deltaT", 0.0025)


def mean_distance(case, first, second):
    return np.average(np.linalg.norm(first - second, axis=1), weights=case.mesh.volumes)


class Examples(TestCase):
    def difference(self, case):
        """The mean distance between our velocity and icoFoam's. The lid's speed is 1."""
        theirs = case.copy()
        if not theirs.file("constant/polyMesh").exists():
            theirs.execute("blockMesh")
        theirs.execute("icoFoam")
        case.solve("piso")
        self.assertEqual(case.times[-1], theirs.times[-1])
        return mean_distance(case, case.field("U").cells, theirs.field("U").cells)

    @classmethod
    def setUpClass(cls):
        """Finds icoFoam's own discretisation error, from its result on half the spacing."""
        coarse, fine = cavity_example("cavity"), finer_cavity()
        for case in (coarse, fine):
            case.execute("blockMesh")
            case.execute("icoFoam")
        averaged = fine.field("U").cells.reshape(20, 2, 20, 2, 3).mean(axis=(1, 3)).reshape(-1, 3)
        cls.error = mean_distance(coarse, coarse.field("U").cells, averaged)

    def mapped_from_cavity(self, name, *options):
        """Prepares a case as the examples' own Allrun does."""
        source, case = cavity_example("cavity"), cavity_example(name)
        source.solve("piso")
        case.execute("blockMesh")
        if not options:
            shutil.copytree(case.path / "0", case.path / "0.5")
        case.execute("mapFields", source.path, "-sourceTime", "latestTime", *options)
        return case

    def test_cavity(self):
        coarse = self.difference(cavity_example("cavity"))
        self.assertLess(coarse, self.error)
        self.assertLess(self.difference(finer_cavity()), coarse / 2)

    def test_cavity_grade(self):
        case = self.mapped_from_cavity("cavityGrade", "-consistent")
        self.assertLess(self.difference(case), self.error)

    def test_cavity_clipped(self):
        self.assertLess(self.difference(self.mapped_from_cavity("cavityClipped")), self.error)

    def test_each_solver_continues_the_others_run(self):
        for first, second in (("icoFoam", "piso"), ("piso", "icoFoam")):
            case = cavity_example("cavity")
            case.execute("blockMesh")
            whole = case.copy()
            whole.execute(second)
            case.set("controlDict", "endTime", 0.1).execute(first)
            case.update("controlDict", startFrom="latestTime", endTime=0.5).execute(second)
            self.assertClose(case.field("U").cells, whole.field("U").cells, 1e-4)


class Readers(TestCase):
    @classmethod
    def setUpClass(cls):
        """Pairs of a result in some format and its twin in plain text."""
        cls.results = []
        for start in (flows.obstacle(), flows.pulsing(), flows.vortices(8, 0.1)):
            plain = start.transient(0.1, 0.05).copy()
            plain.solve("piso")
            for form in ({}, {"writeFormat": "binary"}, {"writeCompression": "on"}):
                case = start.copy().update("controlDict", **form)
                case.solve("piso")
                cls.results.append((case, plain))

    def check_cells(self, grid, plain):
        for name in ("U", "p"):
            values = vtk_to_numpy(grid.GetCellData().GetArray(name))
            self.assertClose(values, plain.field(name).cells, 1e-5)

    def test_paraview_reader(self):
        for case, plain in self.results:
            reader = vtkOpenFOAMReader()
            reader.SetFileName(str(next(case.path.glob("*.foam"))))
            reader.UpdateInformation()
            reader.EnableAllPatchArrays()
            reader.UpdateTimeStep(0.1)
            self.check_cells(reader.GetOutput().GetBlock(0), plain)

    def test_foam_to_vtk(self):
        for case, plain in self.results:
            case.execute("foamToVTK", "-latestTime")
            reader = vtkXMLUnstructuredGridReader()
            reader.SetFileName(str(next(case.path.glob("VTK/*/internal.vtu"))))
            reader.Update()
            self.check_cells(reader.GetOutput(), plain)

    def test_post_process(self):
        for case, plain in self.results:
            case = case.copy().update("controlDict", writeFormat="ascii", writeCompression="off")
            case.execute("postProcess", "-latestTime", "-funcs", "(mag(U) div(phi))")
            speed = np.linalg.norm(plain.field("U").cells, axis=1)
            for name, expected in (("mag(U)", speed), ("div(phi)", 0)):
                shutil.copy(case.file("0.1/" + name), plain.file("0.1/" + name))
                self.assertClose(plain.field(name).cells, expected, 1e-7)
