"""The verdict and the tables of a validation study or benchmark."""

import sys

from .analysis import extrapolate, order
from .figures import Curve, Panel, draw
from .programs import ROOT


class Study:
    """Prints tables and checks, and on leaving the `with` exits with 1 if any check failed.

    With -update on the command line, each table also replaces the lines of the page between
    `<!-- table NAME -->` and `<!-- end -->`, and each figure is drawn into docs/images.
    """

    def __init__(self, page="docs/validation.md"):
        self.page = ROOT / page
        self.results = []

    def __enter__(self):
        return self

    def __exit__(self, error, *_):
        if error is None and not (self.results and all(self.results)):
            sys.exit(f"{self.results.count(False)} of {len(self.results)} checks failed")

    def check(self, claim, holds):
        self.results.append(bool(holds))
        print(f"{'ok    ' if holds else 'FAILED'} {claim}", flush=True)

    def within(self, name, value, reference, tolerance):
        """Checks a relative difference."""
        difference = value / reference - 1
        self.check(
            f"{name} = {value:.6g} is {difference:+.3%} from {reference} (limit {tolerance:.2%})",
            abs(difference) <= tolerance,
        )

    def table(self, name, header, rows, shared=False):
        """In a `shared` table, the rows that other scripts wrote stay, told apart by first cell."""
        lines = [header, ["---"] * len(header), *rows]
        lines = ["| " + " | ".join(map(str, line)) + " |\n" for line in lines]
        print("".join(lines), flush=True)
        if "-update" not in sys.argv:
            return
        page = self.page.read_text() if self.page.exists() else ""
        before, marker, rest = page.partition(f"<!-- table {name} -->\n")
        old, end, after = rest.partition("<!-- end -->")
        if not end:
            sys.exit(f"{self.page} has no markers for the table {name}")
        if shared:
            every = old.splitlines(keepends=True)[2:] + lines[2:]
            lines[2:] = {line.split("|")[1]: line for line in every}.values()
        self.page.write_text(before + marker + "".join(lines) + end + after)

    def figure(self, name, panels, columns=3):
        if "-update" in sys.argv:
            draw(ROOT / f"docs/images/{name}.svg", panels, columns)

    def refinement(self, name, meshes, values, references, tolerance, ratio=2):
        """Tabulates quantities on three meshes, and checks their extrapolations.

        `values` has a row for each mesh, in the order of the dict `references`.
        """
        rows, curves = [], []
        for (quantity, reference), series in zip(references.items(), zip(*values)):
            limit = extrapolate(*series[-2:], ratio)
            self.within(quantity, limit, reference, tolerance)
            figures = [f"{value:.5g}" for value in series]
            figures += [f"{order(*series, ratio):.2f}", f"{limit:.5g}", reference]
            rows.append([quantity, *figures, f"{limit / reference - 1:+.3%}"])
            errors = [100 * abs(value / reference - 1) for value in series]
            curves.append(Curve(quantity, range(len(series)), errors, "linespoints"))
        ticks = ", ".join(f"'{mesh}' {n}" for n, mesh in enumerate(meshes))
        axis = f"set xtics ({ticks}); set xrange [-0.2:{len(meshes) - 0.8}]"
        self.figure(name, [Panel("", "Mesh", "Distance from the published value (%)", curves, "y", axis)])
        self.table(name, ["", *meshes, "Order", "Extrapolated", "Published", "Difference"], rows)
