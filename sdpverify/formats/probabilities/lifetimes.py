"""Turns a constant failure rate, or a mean time to failure, into a probability of failing.

A heading names one quantity and perhaps its unit, and nothing else:

    quantity    failure rate | lambda | MTTF | MTBF | repair rate | mu | MTTR | repair time
    unit        hours, days, years, ...; for a rate also 1/h, per 10^6 h, 1e-6/h, FIT or FPMH

With a mission time t, q = 1 - exp(-lambda t). With a repair rate mu instead, q is the long-run
unavailability lambda / (lambda + mu). With both, it is the unavailability at the time t.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

from sdpverify.errors import InputError, excerpt
from sdpverify.model.probability import Number, exact_number

from ..diagnostics import Diagnostics
from ..open_psa import quantities
from ..open_psa.quantities import Quantity, inverse, pure, rounded, times
from ..text.patterns import is_missing, pattern
from .headings import in_lower_case_words

_HEADING = pattern(
    r"""(?x) (?: (?:constant|component|link|mean|average)\  )? (?:
          (?P<failure> (?:(?:failure|hazard)\ )?rates? (?:\ (?:lambda|λ))? | lambda | λ
              | failures(?=\ ?(?:per|/)) | (?=fit|fpmh) )
        | (?P<life> mt[bt]f | time\ (?:to|between)\ failures? (?:\ mt[bt]f)? )
        | (?P<repair> repair\ rates? (?:\ (?:mu|μ))? | mu | μ )
        | (?P<outage> mttr | mdt | time\ to\ repair (?:\ mttr)? | repair\ time ) )
      \ ? (?:in\ )? (?: (?P<standard> fits? | fpmh ) (?:\ rate)?
        | (?: [x×]?\ ? (?:10\^?|1?e) (?P<factor> -\d\d? ) \ ? )?
          (?: (?P<per> (?:1\ ?|f|failures\ ?)? / | (?:failures\ )? per ) \ ?
              (?: (?:10\^|1?e\+?) (?P<power> \d\d? ) | (?P<many> 10+ | million | billion ) )? )?
          \ ? (?P<unit> [a-z]+ )? (?P<inverse> \^?-1 )? )""",
    *("failure rate 1/h", "mttf years", "lambda per 10^6 h", "fit"),
)


@lru_cache(maxsize=1000)
def quantity_of(heading: str) -> tuple[str, Quantity] | None:
    """Which of the groups of ``_HEADING`` this names, and its unit; None if it does not fit."""
    text = re.sub(r"(?<=\d),(?=000)|[{}]", "", in_lower_case_words(heading))
    text = re.sub(r"\b10(?=[369]\b)", "10^", text)  # What is left of a superscript.
    found = _HEADING.fullmatch(" ".join(re.sub(r"[()\[\],:]", " ", text).split()))
    unit = quantities.time_unit(found["unit"]) if found and found["unit"] else Quantity(Fraction(1))
    if not found or not unit or (found["per"] and not found["unit"]):
        return None
    kind = next(k for k in ("failure", "life", "repair", "outage") if found[k] is not None)
    is_time, is_per = kind in ("life", "outage"), found["per"] or found["inverse"]
    if found["standard"]:
        per_hour = quantities.FIT * (1000 if found["standard"] == "fpmh" else 1)
        return None if is_time else (kind, Quantity(per_hour, -1))
    if found["unit"] and bool(is_per) == is_time:
        return None
    many = {"million": 10**6, "billion": 10**9}.get(found["many"]) or int(found["many"] or 1)
    size = Fraction(10) ** (int(found["factor"] or 0) - int(found["power"] or 0)) / many
    return kind, (unit if is_time else inverse(unit))._replace(number=size)


def is_of_repair(heading: str) -> bool:
    return (quantity_of(heading) or [""])[0] in ("repair", "outage")


def failure_probability(
    cells: Mapping[str, str], mission_time: Number | None, diagnostics: Diagnostics
) -> Fraction | None:
    """The probability from one component's cells, by heading. None if they do not settle it."""
    rates: dict[bool, Quantity] = {}
    for heading, cell in cells.items():
        if not (found := quantity_of(heading)) or is_missing(cell):
            continue
        (kind, unit), number = found, exact_number(cell.replace(",", "."))
        is_time = kind in ("life", "outage")
        if number < 0 or (is_time and not number) or re.fullmatch(r"[1-9]\d*,\d{3}|.*%", cell):
            cause = f"{excerpt(cell)} under {excerpt(heading)} must be a positive number, with no"
            raise InputError(f"{cause} percent sign and no mark between its thousands")
        value = unit._replace(number=unit.number * number)
        if is_of_repair(heading) in rates:
            raise InputError(f"{excerpt(heading)} says what another column does; give --column")
        rates[is_of_repair(heading)] = inverse(value) if is_time else value
    rates = {of_repair: rate for of_repair, rate in rates.items() if rate.number or not of_repair}
    if False not in rates or (mission_time is None and True not in rates):
        return None
    (failure, *repair), unit = quantities.alike([rates[key] for key in sorted(rates)])
    total, mixed = failure + sum(repair), unit.mixed
    probability = failure / total if total else total
    if mission_time is not None:
        exposure = pure(times([unit._replace(number=total), quantities.typed_time(mission_time)]))
        probability, mixed = (
            rounded(probability * quantities.one_minus_exp(exposure.number)),
            exposure.mixed,
        )
    if mixed:
        cause = "a rate or a time with no unit was taken to be in the unit beside it, not in hours;"
        diagnostics.warn(f"{cause} add the unit, as in MTTR (h) or --mission-time 2y")
    if repair and mission_time is not None:
        cause = "with repair, the unavailability at the mission's end was used; for the long run"
        diagnostics.warn(f"{cause} drop --mission-time, and for no repair name one --column")
    how = "by its rate and the mission time" if mission_time is not None else "in the long run"
    diagnostics.notices.append(f"a component's probability of failing was worked out {how}")
    return probability
