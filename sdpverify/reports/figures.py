"""``write_figure``: draws the performance profiles for a journal, with matplotlib.

The figure is one column wide, and its type is meant to be printed at that size. Each curve has a
marker and dashes of its own, so that it can be followed in grey.
"""

from __future__ import annotations

import io
import math
import shutil
import textwrap
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sdpverify.errors import InputError, require_library
from sdpverify.formats.escapes import latex_escaped, xml_safe
from sdpverify.formats.files import FilePath, write_bytes
from sdpverify.verification.results import Verification

from . import plots
from .colours import colours_of
from .paper_table import headings_of
from .plain_formats import for_pdflatex
from .verify_sheets import mark_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTH_INCHES = 3.15
"""80 mm: it fits a column of LaTeX's article class, and those of IEEE and Elsevier are wider."""
_PLOT_INCHES, _PAGE_INCHES, _KEY_LINE_INCHES = (1.6, 2.3), 7.0, 0.155
"""The least and most height of a plot; what a page has room for; and a line of the key."""
_KEY_LETTERS = 36
"""How many letters fit across the key."""
_MARKERS = "os^Dv<>pXP*hd"
_DASHES = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2))
_MARKS_ON_A_CURVE = 4
_UNDATED: dict[str, dict[str, Any]] = {
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
    "png": {"dpi": 600},
    "pgf": {},
}
"""The formats, each with the options that make the same run give the same file."""
_STYLE = {
    "font.family": "serif",
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7,
    "axes.linewidth": 0.6,
    "text.parse_math": False,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "svg.hashsalt": "sdpverify",
    "pgf.texsystem": "pdflatex",
    "pgf.rcfonts": False,
}


def figure_format(path: FilePath) -> str:
    """The file's format. Raises InputError if that is unknown, or cannot be written here."""
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in _UNDATED:
        raise InputError("a figure's file must end in .pdf, .svg, .png or .pgf", str(path))
    require_library("matplotlib", "--figure")
    if format == "pgf" and not shutil.which("pdflatex"):
        raise InputError("matplotlib needs pdflatex to write .pgf; or write .pdf", str(path))
    return format


def write_figure(verification: Verification, path: FilePath) -> None:
    """Write the performance profiles, one above the other for each form, as a figure 80 mm wide.

    This needs matplotlib, from the extra ``paper``.

    Parameters
    ----------
    verification : Verification
    path : str or path
        It ends in ``.pdf``, ``.svg``, ``.png`` or ``.pgf``. The last needs pdflatex.

    Examples
    --------
    >>> import sdpverify as sv
    >>> import pathlib, tempfile
    >>> run = sv.verify("abraham", ["kdh", "soda"], campaign=sv.Campaign(jobs=1))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "profiles.pdf")
    ...     sv.write_figure(run, path)
    ...     path.read_bytes()[:4]
    b'%PDF'
    """
    format = figure_format(path)
    from matplotlib import style
    from matplotlib.backends.backend_pgf import LatexError
    from matplotlib.figure import Figure

    names, colours = _key_names(verification), colours_of(verification)
    panels = {form.upper(): each for form, each in plots.profiles(verification).items()}
    panels = panels or {"No result is right": plots.performance_profile({}, 1)}
    lines = {label: textwrap.wrap(name, _KEY_LETTERS) for label, name in names.items()}
    written = _as_latex if format == "pgf" else xml_safe
    texts = {label: "\n".join(map(written, own)) for label, own in lines.items()}
    keys = [_key_shape([lines[label] for label in each.curves]) for each in panels.values()]
    room = (_PAGE_INCHES - _KEY_LINE_INCHES * sum(rows for rows, _ in keys)) / len(keys)
    plot_inches = min(max(room, _PLOT_INCHES[0]), _PLOT_INCHES[1])
    heights = [plot_inches + _KEY_LINE_INCHES * rows for rows, _ in keys]
    stream = io.BytesIO()
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("once", "Glyph")  # A letter that the font lacks.
        figure = Figure((_WIDTH_INCHES, sum(heights)), layout="constrained")
        places = figure.subfigures(len(panels), squeeze=False, height_ratios=heights).flat
        for place, (_, columns), (title, profile) in zip(places, keys, panels.items(), strict=True):
            axes = place.subplots()
            _draw_axes(axes, profile, title)
            if handles := _draw_curves(axes, profile, colours):
                labels = [texts[label] for label in profile.curves]
                key = {"ncols": columns, "frameon": False, "handlelength": 3.2, "columnspacing": 1}
                place.legend(handles, labels, loc="outside lower center", **key)
        try:
            figure.savefig(stream, format=format, **_UNDATED[format])
        except LatexError as error:
            cause = next((line for line in str(error).splitlines() if line.startswith("!")), "")
            raise InputError(f"pdflatex cannot set the figure's text: {cause}", str(path)) from None
    write_bytes(path, stream.getvalue())


def _key_names(run: Verification) -> dict[str, str]:
    """The names of the paper's table. A curve that cannot reach 100% says why."""
    names = headings_of(run)
    for each in run.ranking:
        partial = "" if each.complete else f" ({each.systems}/{len(run.ranked_systems)})"
        names[each.algorithm] += mark_of(run, each.algorithm) + (
            " (wrong)" if each.wrong else partial
        )
    return names


def _key_shape(names: list[list[str]]) -> tuple[int, int]:
    """The rows and columns of a key, from the lines of each of its names."""
    lines = [line for name in names for line in name]
    half = math.ceil(len(lines) / 2)
    widths = (max(map(len, column), default=0) for column in (lines[:half], lines[half:]))
    return (
        (half, 2) if len(lines) == len(names) and sum(widths) <= _KEY_LETTERS else (len(lines), 1)
    )


def _as_latex(text: str) -> str:
    return for_pdflatex(latex_escaped(text))


def _draw_axes(axes: Axes, profile: plots.Profile, title: str) -> None:
    axes.set(xlim=(0, 1), ylim=(-0.03, 1.03), xlabel=plots.X_LABEL, ylabel=plots.Y_LABEL)
    axes.set_title(title, loc="left", fontweight="bold", pad=3)
    axes.set_xticks(*zip(*profile.x_ticks, strict=True))
    axes.set_yticks(*zip(*plots.Y_TICKS, strict=True))
    axes.tick_params(length=2, width=0.6, pad=2)
    axes.grid(color="0.9", linewidth=0.4)
    axes.spines[["top", "right"]].set_visible(False)


def _marked(xs: list[float], ys: list[float], start: float) -> list[int]:
    """The points that get a marker, spread along the curve until it reaches the top.

    Each curve has another ``start``, so that its markers show where curves coincide.
    """
    lengths = [x + y - ys[0] for x, y in zip(xs, ys, strict=True)]
    end = max(lengths[min(bisect_left(ys, 1), len(ys) - 1)], 0.5)
    places = ((start + step) / _MARKS_ON_A_CURVE * end for step in range(_MARKS_ON_A_CURVE))
    return [bisect_left(lengths, place) for place in places]


def _draw_curves(axes: Axes, profile: plots.Profile, colours: Mapping[str, str]) -> list[Any]:
    handles = []
    for number, (label, points) in enumerate(profile.curves.items()):
        rises = [x for x, _ in points]
        xs = sorted({*rises, *(step / 50 for step in range(51))})
        ys = [points[bisect_right(rises, x) - 1][1] for x in xs]
        handles += axes.plot(
            xs,
            ys,
            drawstyle="steps-post",
            color=colours[label],
            linewidth=1,
            dashes=_DASHES[number % len(_DASHES)],
            marker=_MARKERS[number % len(_MARKERS)],
            markevery=_marked(xs, ys, (number + 0.5) / len(profile.curves)),
            markersize=4,
            markeredgewidth=0.7,
            markerfacecolor="white" if number % 2 else colours[label],
            zorder=3 - number / len(profile.curves),  # The best on top.
        )
    return handles
