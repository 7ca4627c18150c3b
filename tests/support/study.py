"""The verdict and the tables of a validation study or benchmark."""

import sys

from .programs import ROOT


class Study:
    """Prints tables and checks, and on leaving the `with` exits with 1 if any check failed.

    With -update on the command line, each table also replaces the lines of the page between
    `<!-- table NAME -->` and `<!-- end -->`.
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

    def table(self, name, header, rows):
        lines = [header, ["---"] * len(header), *rows]
        text = "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
        print(text, flush=True)
        if "-update" in sys.argv:
            before, marker, rest = self.page.read_text().partition(f"<!-- table {name} -->\n")
            _, end, after = rest.partition("<!-- end -->")
            if not end:
                sys.exit(f"{self.page} has no markers for the table {name}")
            self.page.write_text(before + marker + text + end + after)
