"""Sets up function objects, and reads what they write under postProcessing/."""

import re

import numpy as np


def add_functions(case, text):
    """Appends `functions` to controlDict as it is written. Edit that file no further."""
    with case.file("controlDict").open("a") as file:
        file.write(f"\nfunctions\n{{\n{text}\n}}\n")
    return case


def rows(case, function, file):
    """The words of each row, without brackets, from the function's latest folder."""
    folder = max((case.path / "postProcessing" / function).iterdir(), key=lambda t: float(t.name))
    lines = (folder / file).read_text().splitlines()
    return [re.sub(r"(?<!\S)\(|(?<=\d)\)", "", line).split() for line in lines if line[0] != "#"]


def numbers(case, function, file):
    """The same as an array, without the columns that hold names."""
    is_number = re.compile(r"[-+.\d][-+.\de]*").fullmatch
    return np.array([list(filter(is_number, row)) for row in rows(case, function, file)], float)
