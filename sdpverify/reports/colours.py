"""Gives each algorithm of a run a colour of its own, which it keeps on the page and in the figure.

The first are from Okabe and Ito's palette, which colour-blind readers can tell apart. Each further
one is the colour furthest from all before it (Glasbey et al., 2007), measured in Ottosson's Oklab.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from sdpverify.verification.results import Verification

_OKABE_ITO = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9")
"""Without its yellow, which is too pale for a line on white."""
_LIGHTNESS, _MOST_CHROMA = (0.42, 0.8), 0.24
"""In a thin line, darker colours all look black, paler ones fade, and more vivid ones glare."""
_AXIS_WEIGHTS, _OTHER_PLOT = (0.7, 1, 1), 1.6
"""Chosen by eye: hue tells lines apart better than lightness, and other plots matter less."""
_TO_CONES = [
    [0.4122214708, 0.5363325363, 0.0514459929],
    [0.2119034982, 0.6806995451, 0.1073969566],
    [0.0883024619, 0.2817188376, 0.6299787005],
]
_TO_OKLAB = [
    [0.2104542553, 0.7936177850, -0.0040720468],
    [1.9779984951, -2.4285922050, 0.4505937099],
    [0.0259040371, 0.7827717662, -0.8086757660],
]


def colours_of(run: Verification) -> dict[str, str]:
    """By algorithm. Within a form they go in the order given, so no new count changes a colour."""
    forms = {each.algorithm: each.form for each in run.ranking}
    sizes = Counter(forms.values())
    labels = [label for label in dict.fromkeys([*run.origins, *forms]) if label in forms]
    labels.sort(key=lambda label: (-sizes[forms[label]], f"{forms[label]}"))
    return dict(zip(labels, palette([forms[label] for label in labels]), strict=True))


def palette(plots: Sequence[object]) -> list[str]:
    """A colour for each curve, given its plot. Those that share a plot are kept furthest apart."""
    chosen = list(_OKABE_ITO[: len(plots)])
    grid = ["#" + bytes(rgb).hex() for rgb in product(range(0, 256, 17), repeat=3)]
    places = oklab(grid)
    is_fit = (_LIGHTNESS[0] < places[:, 0]) & (places[:, 0] < _LIGHTNESS[1])
    is_fit &= np.hypot(places[:, 1], places[:, 2]) < _MOST_CHROMA
    for plot in plots[len(chosen) :]:
        distances = np.linalg.norm((places[:, None] - oklab(chosen)) * _AXIS_WEIGHTS, axis=2)
        distances *= [1 if other == plot else _OTHER_PLOT for other in plots[: len(chosen)]]
        chosen.append(grid[np.argmax(distances.min(axis=1) * is_fit)])
    return chosen


def oklab(colours: list[str]) -> NDArray[np.float64]:
    """A row for each colour: its lightness, and its two axes of hue."""
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)  # From sRGB.
    return np.asarray(np.cbrt(linear @ np.transpose(_TO_CONES)) @ np.transpose(_TO_OKLAB))
