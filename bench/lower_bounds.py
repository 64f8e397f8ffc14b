"""Measures the lower bounds that ``minimize`` certifies from nothing, in a given time."""

from __future__ import annotations

import json
from collections.abc import Iterator

from .timing import Row, of_first_command

_TARGETS = (
    ("polska", "svi", 353, 30),
    ("sndlib-nobel-us", "svi", 1400, 90),
    ("tree-22-1", "svi", 480, 200),
    ("zoo-rediris", "svi", 5400, 400),
    ("sets-16x100-1", "mvi", 410, 90),
    ("polska", "mvi", 175, 400),
)
_MOST_MB = 4000
_START_UP_SECONDS = 2
"""``--time`` counts from when Python has started."""


def lower_bounds() -> Iterator[Row]:
    """minimize --fresh, with nothing compiled yet: at least this bound in this time, in 4 GB."""
    for system, form, least, seconds in _TARGETS:
        options = ("--form", form, "--fresh", "--time", str(seconds), "--json")
        run = of_first_command("minimize", system, *options)
        lower, upper = (json.loads(run.value)[key] for key in ("lower", "upper"))
        within = run.seconds <= seconds + _START_UP_SECONDS and run.peak_mb <= _MOST_MB
        yield Row(
            f"{system}, {form.upper()}: {least:,} in {seconds} s",
            f"{lower:,} in {run.seconds:.0f} s",
            f"its shortest form: {upper:,}",
            f"{upper / lower:.2f}× the bound",
            run.peak_mb,
            within and lower >= least,
        )
