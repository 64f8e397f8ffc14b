"""``Variant``: an algorithm with settings of its own, and the text ``NAME,KEY=VALUE,...`` for one.

The text is split at each comma that a word and ``=`` follow, so a label or a file's name may hold
other commas. Space around a key or a value is ignored.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple

from sdpverify import registry
from sdpverify.errors import InputError, suggestion
from sdpverify.model.reduction import ReductionKind
from sdpverify.registry import PART_KINDS, Settings

from .specs import OwnPart, Target, TargetSpec, address_of, label, spec_for

Part = str | Callable[..., Any]
"""An order or a negation: a name, an address such as ``file.py:function``, or a function."""

_KEYS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("order", "negation", "reduce"), str),
    "seed": int,
    "effort": float,
    "label": str,
}
_SETTING = re.compile(r",\s*([\w-]+)\s*=")


@dataclass(frozen=True)
class Variant:
    """An algorithm with settings that hold for it alone, so that several can run side by side.

    It can stand wherever an algorithm can. So can its text, as in ``"kdh,order=size,label=Mine"``.

    Attributes
    ----------
    algorithm : name, address, function, Algorithm or Command
    order, negation, reduce, seed, effort : optional
        As in ``solve``. Each takes the place of what the call gives to all its algorithms.
    label : str, optional
        Its name in the results; by default, its text.

    Examples
    --------
    >>> import sdpverify as sv
    >>> longest_first = sv.Variant("kdh", order=lambda sets: sorted(sets, key=len)[::-1], label="x")
    >>> run = sv.verify("abraham", ["kdh,order=ppm", longest_first], campaign=sv.Campaign(jobs=1))
    >>> [each.algorithm for each in run.ranking]
    ['kdh,order=ppm', 'x']
    """

    algorithm: Target
    _: KW_ONLY
    order: Part | None = None
    negation: Part | None = None
    reduce: ReductionKind | None = None
    seed: int | None = None
    effort: float | None = None
    label: str | None = None


class Entrant(NamedTuple):
    """A target that is ready to run. ``own`` has the settings that are for it alone, as text."""

    spec: TargetSpec
    settings: Settings
    algorithm: str
    own: Mapping[str, str] = {}
    has_label: bool = False


def entrant(target: Target | Variant, **shared: Any) -> Entrant:
    """The target with its own settings, and for the rest the ``shared`` ones. Nothing is loaded."""
    variant = variant_of(target)
    own = {key: value for key, value in vars(variant).items() if value is not None}
    algorithm, given_label = own.pop("algorithm"), own.pop("label", None)
    chosen: dict[str, Any] = shared | own
    parts = [part for kind in PART_KINDS if (part := _own_part(kind, chosen.get(kind)))]
    names = {part.kind: part.name for part in parts}
    chosen.update(names)
    settings = Settings(**chosen)
    texts = {key: f"{chosen[key]}" for key in own}
    whole = ",".join([label(algorithm), *(f"{key}={text}" for key, text in texts.items())])
    name = given_label or (target if isinstance(target, str) else whole)
    spec = replace(spec_for(algorithm, settings), label=name, parts=tuple(parts))
    return Entrant(spec, settings, label(algorithm), texts, bool(given_label))


def variant_of(target: Target | Variant) -> Variant:
    if isinstance(target, Variant):
        return target
    if not isinstance(target, str):
        return Variant(target)
    place, _, function = target.rpartition(":")
    if os.path.isfile(place) and "," not in function:  # The file's name only looks like a setting.
        return Variant(target)
    name, *pieces = _SETTING.split(target)
    settings: dict[str, Any] = {}
    for key, text in zip(pieces[::2], map(str.strip, pieces[1::2]), strict=True):
        if key not in _KEYS:
            hint = suggestion(key, _KEYS) or f"; there are {', '.join(_KEYS)}"
            raise InputError(f"{target}: there is no setting {key!r}{hint}")
        if key in settings or not text:
            raise InputError(f"{target}: give {key} one value")
        try:
            settings[key] = _KEYS[key](text)
        except ValueError:
            kind = "a whole number" if key == "seed" else "a number"
            raise InputError(f"{target}: the {key} must be {kind}, not {text!r}") from None
    if "," in name and name.partition(",")[0] in registry.names("algorithm"):
        raise InputError(
            f"{target}: write each setting as KEY=VALUE, and give -a for each algorithm"
        )
    return Variant(name.strip() if pieces else name, **settings)


def _own_part(kind: str, part: Part | None) -> OwnPart | None:
    """The part, unless it is an installed one."""
    if part is None or isinstance(part, str):
        is_own = part is not None and registry.is_own_part(kind, part)
        return OwnPart(kind, part, address_of(part)) if part and is_own else None
    if not callable(part):
        raise InputError(f"the {kind} must be a name or a function, not {part!r:.80}")
    from .snapshots import snapshot_of

    # With its module, so that a function called "wilson" is not taken for Wilson's order.
    return OwnPart(kind, f"{getattr(part, '__module__', '')}:{label(part)}", snapshot_of(part))
