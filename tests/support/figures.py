"""Line graphs for the docs, as small SVG files drawn by gnuplot."""

import re
import subprocess
from typing import NamedTuple, Sequence

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_SYMBOLS = (7, 5, 9, 13, 11, 6, 4)


class Curve(NamedTuple):
    """`style` is lines, points or linespoints. A NaN breaks the line. `colour` is a number, and
    by default the curve's place in its panel."""

    title: str
    x: Sequence
    y: Sequence
    style: str = "lines"
    colour: int = None
    dashed: bool = False


class Panel(NamedTuple):
    """`log` names the logarithmic axes, and `settings` holds further commands of gnuplot's."""

    title: str
    x: str
    y: str
    curves: Sequence
    log: str = ""
    settings: str = ""


def _commands(panel, legend):
    text = f"reset; set title '{panel.title}' offset 0,-0.6; set format '%g'\n"
    text += f"set xlabel '{panel.x}' offset 0,0.4; set ylabel '{panel.y}' offset 1,0\n"
    text += "set grid lc rgb '#dddddd' dt 1; set tics nomirror scale 0.5\n"
    text += f"set logscale {panel.log}\n" if panel.log else ""
    plots, data = [], ""
    for n, curve in enumerate(panel.curves):
        colour = n if curve.colour is None else curve.colour
        symbol = "" if curve.style == "lines" else f"pt {_SYMBOLS[colour % 7]} ps 0.5"
        plots.append(
            f"'-' with {curve.style} {symbol} lw 1.5 lc rgb '{_COLOURS[colour % 7]}' "
            f"dt {2 if curve.dashed else 1} title '{curve.title}'"
        )
        data += "".join(f"{x} {y}\n" for x, y in zip(curve.x, curve.y)) + "e\n"
    return f"{text}{legend}\n{panel.settings}\nplot {', '.join(plots)}\n{data}"


def draw(path, panels, columns=3):
    """Up to three panels in a row. The first one's legend stands above them all."""
    columns = min(columns, len(panels))
    rows = -(-len(panels) // columns)
    width = (520, 820, 930)[columns - 1]
    titles = [curve.title for curve in panels[0].curves if curve.title]
    across = max(1, min(len(titles), width // (7 * max(map(len, titles)) + 65)))
    top = 18 * -(-len(titles) // across) + 8
    height = (240 if columns > 1 else 300) * rows + top
    script = f"set terminal svg size {width},{height} font 'sans-serif,12' noenhanced background 'white'\n"
    script += "set multiplot\n"
    share = (1 - top / height) / rows
    for n, panel in enumerate(panels):
        place = f"set size {1 / columns},{share}\n"
        place += f"set origin {n % columns / columns},{(rows - 1 - n // columns) * share}\n"
        legend = f"at screen 0.5,0.995 center top Left reverse maxrows {-(-len(titles) // across)}"
        script += _commands(panel, f"{place}set key {'off' if n else legend}")
    script += "unset multiplot\n"
    svg = subprocess.run(["gnuplot", "-d"], input=script, text=True, stdout=subprocess.PIPE, check=True)
    lean = re.sub(r"<g [^>]*[^/]>\s*</g>", "", re.sub(r"\s+", " ", svg.stdout))
    path.parent.mkdir(exist_ok=True)
    path.write_text(lean + "\n")
