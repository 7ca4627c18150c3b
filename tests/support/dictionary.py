"""OpenFOAM's ASCII dictionaries as nested dicts. Values stay text, and nothing is expanded."""

import gzip
import re
from pathlib import Path

import numpy as np

_COMMENT = re.compile(r'("(?:[^"\\]|\\.)*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
_KEY = re.compile(r'[\s;]*(#[^\n]*|"(?:[^"\\]|\\.)*"|\}|[^\s;{}]+)\s*')
_PUNCTUATION = re.compile(r'"(?:[^"\\]|\\.)*"|[;{}]')


def read_text(path):
    """The file, or its gzipped twin, without comments."""
    path = Path(path)
    packed = path.with_name(path.name + ".gz")
    data = gzip.decompress(packed.read_bytes()) if packed.exists() else path.read_bytes()
    return _COMMENT.sub(lambda match: match[1] or "", data.decode())


def _parse(text, position):
    entries = {}
    while match := _KEY.match(text, position):
        key, position = match[1], match.end()
        if key == "}":
            break
        if key.startswith("#"):
            entries[key.strip()] = ""
        elif text.startswith("{", position):
            entries[key], position = _parse(text, position + 1)
        else:
            depth = 0
            for mark in _PUNCTUATION.finditer(text, position):
                depth += (mark[0] == "{") - (mark[0] == "}")
                if mark[0] == ";" and depth == 0:
                    entries[key], position = text[position : mark.start()].strip(), mark.end()
                    break
    return entries, position


def parse(text):
    return _parse(text, 0)[0]


def read(path):
    return parse(read_text(path))


def format_value(value):
    """Text stays as it is, a sequence becomes a list, and an array becomes a nonuniform field."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, np.ndarray):
        kind = "scalar" if value.ndim == 1 else "vector"
        return f"nonuniform List<{kind}> {len(value)}{format_value(value.tolist())}"
    if isinstance(value, (list, tuple)):
        return "(" + " ".join(map(format_value, value)) + ")"
    return str(value)


def format_entries(entries, indent=""):
    lines = []
    for key, value in entries.items():
        if isinstance(value, dict):
            body = format_entries(value, indent + "    ")
            lines.append(f"{indent}{key}\n{indent}{{\n{body}{indent}}}\n")
        elif key.startswith("#"):
            lines.append(f"{indent}{key}\n")
        else:
            lines.append(f"{indent}{key} {format_value(value)};\n")
    return "".join(lines)


def write(path, entries, kind="dictionary"):
    path = Path(path)
    header = {"version": "2.0", "format": "ascii", "class": kind, "object": path.name}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(format_entries({"FoamFile": header, **entries}))


def numbers(text, dtype=float):
    """Every number in text that holds only numbers and brackets."""
    return np.array(text.replace("(", " ").replace(")", " ").split(), dtype=dtype)


def field_values(text, size):
    """A `uniform` or `nonuniform` entry as an array with one row for each of `size` places."""
    if text.startswith("uniform"):
        value = numbers(text.removeprefix("uniform"))
        return np.tile(value, (size, 1)) if "(" in text else np.full(size, value[0])
    values = numbers(text[text.index("(") :])
    return values if len(values) == size else values.reshape(size, -1)
