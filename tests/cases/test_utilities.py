"""caseToVTK, caseReport and compareAlgorithms."""

import base64
import csv
import re
import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from support import Axis, Blocks, Case, TestCase, binary, extrapolate, fixed, flows, moving, order, patch, wall
from support.results import add_functions, numbers


def read_series(case):
    """{time: {name: grid}}, with each cell's Volume and Area as VTK finds them."""
    series = {}
    for part in ElementTree.parse(case.path / "VTK/case.pvd").iter("DataSet"):
        reader, sizes = vtkXMLUnstructuredGridReader(), vtkCellSizeFilter()
        reader.SetFileName(str(case.path / "VTK" / part.get("file")))
        sizes.SetInputConnection(reader.GetOutputPort())
        sizes.Update()
        series.setdefault(float(part.get("timestep")), {})[part.get("name")] = sizes.GetOutput()
    return series


def cells(grid, name):
    return vtk_to_numpy(grid.GetCellData().GetArray(name))


def contents(case):
    files = (path for path in case.path.rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in files if "postProcessing" not in path.parts}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.words, self.pictures = set(), [], {}
        self.feed(path.read_text())
        self.text = " ".join(self.words)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        if tag == "img":
            self.pictures[dict(attrs)["alt"]] = base64.b64decode(dict(attrs)["src"].split(",")[1])

    def handle_data(self, data):
        self.words.append(data)

    def row(self, first, count):
        """Of the balances."""
        start = self.words.index(first, self.words.index("Into the fluid through")) + 1
        return np.array(self.words[start : start + count], float)


class CaseToVtk(TestCase):
    def test_cells_patches_and_times(self):
        case = flows.obstacle(z=Axis(0, 1, 2))
        case.solve()
        case.execute("caseToVTK")
        series = read_series(case)
        self.assertEqual(list(series), list(map(float, case.times)))
        last = series[float(case.times[-1])]
        self.assertEqual(set(last), {"internal", "inlet", "outlet", "walls"})
        self.assertClose(cells(last["internal"], "Volume"), case.mesh.volumes, 1e-12)
        self.assertClose(cells(last["internal"], "U"), case.field("U").cells, 0)
        self.assertClose(cells(last["inlet"], "U"), (1, 0.2, 0), 0)
        self.assertClose(cells(last["walls"], "U"), 0, 0)
        self.assertIn(b"vtkZLibDataCompressor", case.file("VTK/0/internal.vtu").read_bytes())
        for options in (("-fields", "V"), ("-revolve", 8), ("-time", "0.5")):
            self.assertEqual(case.run("caseToVTK", *options).status, 1)

    def test_prisms_and_polyhedra(self):
        case = Case.example("incompressible/icoFoam/elbow")
        case.execute("fluentMeshToFoam", "elbow.msh")
        for shape in (13, 42):
            case.execute("caseToVTK")
            grid = read_series(case)[0]["internal"]
            self.assertIn(shape, vtk_to_numpy(grid.GetCellTypesArray()))
            self.assertClose(cells(grid, "Volume").sum() / case.mesh.volumes.sum(), 1, 1e-3)
            if shape == 13:
                case.execute("polyDualMesh", "-overwrite", 60)

    def test_revolved_wedge(self):
        mesh = Blocks(Axis(0, 3, 2), Axis(0, 2, 3), wedge=4, inlet=patch("-x"), outlet=patch("+x"), walls=wall())
        case = flows.through_flow(mesh, 1).set("0/U", "internalField", "uniform (1 0 5)")
        case.execute("blockMesh")
        case.execute("caseToVTK", "-revolve", 90)
        body = read_series(case)[0]
        self.assertClose(cells(body["internal"], "Volume").sum() / (12 * np.pi), 1, 1e-3)
        self.assertClose(cells(body["walls"], "Area").sum() / (12 * np.pi), 1, 1e-3)
        self.assertEqual(body["internal"].GetNumberOfPoints(), 3 * (1 + 3 * 90))
        grid = body["internal"]
        for n in range(0, grid.GetNumberOfCells(), 37):
            _, y, z = vtk_to_numpy(grid.GetCell(n).GetPoints().GetData()).mean(axis=0)
            swirl = 5 / np.hypot(y, z)
            self.assertClose(cells(grid, "U")[n], (1, -swirl * z, swirl * y), 1e-6)

    def test_solvers_do_not_load_vtk(self):
        def libraries(program):
            return subprocess.check_output(["ldd", binary(program)], text=True)

        self.assertIn("libvtk", libraries("caseToVTK"))
        self.assertNotIn("libvtk", libraries("simple"))


class CaseReport(TestCase):
    def test_page(self):
        """With names that would be code to a browser, a shell or gnuplot."""
        name = "<b>&'`touch hit`@a"
        case = add_functions(
            flows.channel(4),
            f""""{name}"
            {{
                type sets; fields (U);
                sets {{ "{name}" {{ type midPoint; axis y; start (2 0 0); end (2 1 0); }} }}
            }}
            #includeFunc patchAverage(p, patch=inlet)""",
        )
        case.solve()
        # As a running solver leaves it.
        with case.file("postProcessing/residuals/0/residuals.dat").open("a") as file:
            file.write("9999\t1e-3\t1e")
        before = contents(case)
        self.assertEqual(case.execute("caseReport").stderr, "")
        self.assertEqual(contents(case), before)

        page = Page(case.file("postProcessing/report.html"))
        self.assertFalse(page.tags & {"b", "script", "link"})
        self.assertIn(name, page.text)
        self.assertNotIn("9999", page.words)
        self.assertClose([page.row("inlet", 1), -page.row("outlet", 1)], 1, 1e-5)
        self.assertTrue(page.pictures["mag(U) and streamlines"].startswith(b"\x89PNG"))
        self.assertIn("Residuals over the run", page.pictures)
        profile = page.pictures[f"{name}: U_x against y at time {case.times[-1]}"]
        self.assertIn(name, "".join(ElementTree.fromstring(profile).itertext()))

    def test_a_body_in_a_far_field(self):
        """Its one outer patch lets the stream both in and out. The cylinder turns to and fro at 2 Hz."""
        stream = {"type": "freestreamVelocity", "freestreamValue": "uniform (1 0 0)"}
        swing = {**moving.TURNING_WALL, "omega": {"type": "sine", "frequency": 2, "amplitude": 1, "scale": 1, "level": 0}}
        ring = moving.Ring("cylinder", "far", (0.5, 50), 16, 24, grading=100)
        p = {"far": {"type": "freestreamPressure", "freestreamValue": "uniform 0"}}
        case = moving.rings([ring], {"far": {"type": "patch"}}, 0.05, {"far": stream, "cylinder": swing}, p).transient(6, 0.025)
        case.update("controlDict", writeInterval=80).set("0/U", "internalField", "uniform (1 0 0)")
        add_functions(case, "loads { type forces; patches (cylinder); rho rhoInf; rhoInf 1; CofR (0 0 0); }").solve("piso")
        self.assertEqual(case.execute("caseReport").stderr, "")
        page = Page(case.file("postProcessing/report.html"))
        self.assertLess(page.text.index("PISO reached time 6"), page.text.index("Residuals"))
        self.assertLess(abs(float(re.search(r"net inflow of mass is (\S+)", page.text)[1])), 1e-6)
        torque = page.words.index("total_z", page.words.index("loads, moment"))
        self.assertClose(float(page.words[torque + 4]), 2, 0.03)
        wanted = {"mag(U) and streamlines, in the whole domain", "Pressure coefficient along the walls", "mag(U) at time 4"}
        self.assertLessEqual(wanted, set(page.pictures))

    def test_walls_in_three_dimensions_are_folded_and_their_y_plus_is_judged(self):
        sides = {name: wall(side) for name, side in zip("abcd", ("-y", "+y", "-z", "+z"))}
        mesh = Blocks(Axis(0, 2, 4), Axis(0, 1, 4), Axis(0, 1, 4), inlet=patch("-x"), outlet=patch("+x"), **sides)
        case = Case.laminar(mesh, 1e-2, {"inlet": fixed((1, 0, 0)), "outlet": "zeroGradient"}, {"outlet": fixed(0)})
        case.write("constant/turbulenceProperties", "simulationType RAS; RAS { RASModel kEpsilon; }")
        for name, units, kind in ("k", "2 -2", "kqR"), ("epsilon", "2 -3", "epsilon"), ("nut", "2 -1", "nutk"):
            case.write_field(name, f"[0 {units} 0 0 0 0]", 0.01, dict.fromkeys(sides, fixed(0.01, kind + "WallFunction")))
        case.set("0/U", "internalField", "uniform (1 0 0)").mesh
        case.replace("constant/polyMesh/boundary", "1(wall)", "1(duct)")
        case.set("fvSchemes", "divSchemes/default", "Gauss upwind").execute("caseReport")
        page = Page(case.file("postProcessing/report.html"))
        self.assertIn("On 100% of duct (4 patches), y⁺ does not suit nutkWallFunction", page.text)
        self.assertIn("The walls' shear, from behind", page.pictures)

    def test_energy_balance(self):
        case = Case.tutorial("conductingCavity").set("blockMeshDict", "cells", 10)
        add_functions(case, "#includeFunc wallHeatFlux").solve()
        case.execute("caseReport")
        page = Page(case.file("postProcessing/report.html"))
        heat = numbers(case, "wallHeatFlux", "wallHeatFlux.dat")[0, -1]
        start = page.words.index("Into the fluid through")
        self.assertClose(float(page.words[page.words.index("hot", start) + 2]) / heat, 1, 1e-5)
        self.assertClose(page.row("Total", 3) / heat, 0, 1e-4)


class CompareAlgorithms(TestCase):
    def table(self, case, name):
        with case.file(f"postProcessing/compareAlgorithms/{name}.csv").open() as file:
            return list(csv.DictReader(file))

    def test_sweep(self):
        case = flows.cavity(8, nu=0.002, tolerance=1e-6)
        before = contents(case)
        options = "-solvers simpleC,simpleR -relaxation 0.3,0.7,1 -courant 2 -maxIterations 600".split()
        self.assertIn("answers coincide", case.execute("compareAlgorithms", *options).stdout)
        self.assertEqual(contents(case), before)
        results = self.table(case, "results")
        self.assertEqual(len(results), 8)
        self.assertEqual([row["status"] == "converged" for row in results[:3]], [True, True, False])

        by_hand = case.copy().set("fvSolution", "acceleration", "none")
        by_hand.set("fvSolution", "SIMPLE/residualRelaxation", 0.8)
        by_hand.set("fvSolution", "relaxationFactors/equations/U", 0.7)
        self.assertEqual(int(results[1]["iterations"]), by_hand.solve("simpleC").iterations)
        best = self.table(case, "summary")[0]
        self.assertEqual([best[key] for key in ("best", "stableFrom", "stableTo")], ["0.7", "0.3", "0.7"])
        page = Page(case.file("postProcessing/compareAlgorithms/report.html"))
        self.assertEqual(len(page.pictures), 4)

        def resumed():
            return case.execute("compareAlgorithms", *options).stdout.count("earlier run")

        self.assertEqual(resumed(), 8)
        case.set("constant/transportProperties", "nu", 0.1)
        self.assertEqual(resumed(), 0)

    def test_every_setting_stops_at_the_same_error(self):
        case = flows.cavity(12, nu=0.05, tolerance=1e-3)
        exact = case.copy().set("fvSolution", "SIMPLE/residualControl", {"U": 1e-9})
        exact.solve()
        case.set("fvSolution", "acceleration", "none")
        case.set("fvSolution", "SIMPLE/residualRelaxation", 0.8)
        errors = []
        for run in (
            case.copy().set("fvSolution", "relaxationFactors/equations/U", 0.15),
            case.copy().set("fvSolution", "relaxationFactors/equations/U", 0.6),
            case.copy().update("fvSolution", "SIMPLE", formulation="timeMarching", pseudoCourant=0.05),
        ):
            run.solve()
            errors.append(np.abs(run.field("U").cells - exact.field("U").cells).max())
        self.assertLess(max(errors), 1.5 * min(errors))

    def test_answers_that_differ_and_solvers_that_fail(self):
        case = flows.cavity(8)
        for name, script in {
            "thick": f"echo 'nu 5;' >constant/transportProperties; exec '{binary('simple')}'",
            "=broken": "echo out of order; exit 3",
        }.items():
            (case.path / name).write_text(f"#!/bin/sh\n{script}\n")
            (case.path / name).chmod(0o755)
        solvers = "simpleC,./thick,=broken"
        path = {"PATH": f"{case.path}:/usr/bin:/bin"}
        result = case.execute("compareAlgorithms", "-solvers", solvers, "-relaxation", 0.7, env=path)
        self.assertIn("DIFFER", result.stdout)
        self.assertIn("out of order", result.stdout)
        self.assertEqual(self.table(case, "results")[2]["solver"], "'=broken")
        for options in ("-solvers nobody", "-relaxation 2", "-quantity nothing", "-output system"):
            self.assertEqual(case.run("compareAlgorithms", *options.split()).status, 1, options)

    def test_grid_convergence(self):
        """The mean of u² in Poiseuille flow between plates is 6/5."""
        case = add_functions(flows.channel(4, nu=1), """flux
            { type surfaceFieldValue; patch outlet; operation weightedSum; weightField phi; fields (U); }""")
        options = "-solvers simpleC -accelerate -grids 2,4,8 -quantity flux:weightedSum(U)_x"
        output = case.execute("compareAlgorithms", *options.split()).stdout
        values = list(map(float, re.findall(r"cells: (\S+)\n", output)))
        found = re.search(r"order (\S+), extrapolated value (\S+), .* index (\S+)%", output)
        observed, limit, index = map(float, found.groups())
        self.assertClose(observed, order(*values), 1e-3)
        self.assertClose(limit, extrapolate(*values[1:], order=order(*values)), 1e-6)
        self.assertClose(index / 125 * values[2] / abs(limit - values[2]), 1, 0.01)
        self.assertClose(limit, 1.2, 5e-4)
