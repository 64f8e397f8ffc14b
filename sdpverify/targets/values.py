"""Calls a user's function, and turns what it returns into built-in types.

Only those can be sent to the oracle's process, which never imports a user's class.
"""

from __future__ import annotations

import inspect
import operator
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, SupportsFloat, SupportsIndex

from sdpverify.errors import BadOutput, InputError, excerpt

_MOST_DEPTH = 200


def takes(function: Callable[..., Any], arguments: Collection[str], *keywords: str) -> bool:
    """Whether the function can be called with these arguments in turn, and these keywords."""
    try:
        inspect.signature(function).bind(*arguments, **dict.fromkeys(keywords))
    except TypeError:
        return False
    except ValueError:  # A compiled function may have no signature.
        return not keywords
    return True


def require_arguments(function: Callable[..., Any], arguments: Collection[str]) -> None:
    if not takes(function, arguments):
        name = getattr(function, "__name__", "the target")
        raise InputError(f"{name} must take ({', '.join(arguments)})")


def plain_number(value: object) -> float | str:
    if isinstance(value, str):
        return "".join(value)
    try:
        if isinstance(value, SupportsFloat):
            return float(value)
    except (ValueError, TypeError, OverflowError):
        pass
    raise BadOutput(f"it returned {excerpt(repr(value))}, not a number")


def plain_data(value: object, depth: int = 0) -> Any:
    """The value as built-in strings, integers and nested lists. Raises BadOutput otherwise."""
    if type(value) is int:
        return value
    if isinstance(value, str):
        return "".join(value)
    if type(value).__module__.startswith("sympy."):
        return str(value)
    if isinstance(value, Iterable) and not isinstance(value, Mapping | bytes):
        if depth < _MOST_DEPTH and getattr(value, "ndim", None) != 0:
            return [plain_data(item, depth + 1) for item in value]
    elif isinstance(value, SupportsIndex) and not isinstance(value, bool):
        return operator.index(value)
    what = "a list that holds " if depth else ""
    raise BadOutput(f"the output cannot be read: it is {what}{excerpt(repr(value))}")
