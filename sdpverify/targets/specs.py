"""Describes a target as plain data, from which another process can load it.

The target is not imported here, so the user's code never runs in the process that judges it.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import TYPE_CHECKING, Any, NamedTuple

from sdpverify import registry
from sdpverify.errors import InputError
from sdpverify.jobs.digests import digest
from sdpverify.jobs.libraries import is_installed
from sdpverify.model.algorithm import Algorithm

from .programs import Command

if TYPE_CHECKING:
    from .snapshots import Snapshot

Target = str | Algorithm | Callable[..., Any]


class Installed(NamedTuple):
    """An installed algorithm: the name of its entry point, and its ``module:attribute``."""

    name: str
    value: str


class Address(NamedTuple):
    """A target given as ``place:attribute``, where ``place`` is a module's name or a file's."""

    place: str
    attribute: str


class OwnPart(NamedTuple):
    """A user's function that is an algorithm's order or its negation, as ``kind`` says."""

    kind: str
    name: str
    source: Address | Snapshot


@dataclass(frozen=True)
class TargetSpec:
    """Where a target is. ``folder`` and ``path`` are where the user's Python would look.

    ``path`` has the entries of ``sys.path`` before and after those of installed libraries.
    ``plug_ins`` are the orders and negations of other packages that will run beside the target, and
    ``parts`` are the user's own.
    ``run`` is a random token that differs for each command or call of the API.
    """

    label: str
    source: Installed | Address | Command | Snapshot
    plug_ins: tuple[str, ...]
    folder: str
    path: tuple[tuple[str, ...], tuple[str, ...]]
    parts: tuple[OwnPart, ...] = ()
    run: str = field(default_factory=lambda: os.urandom(8).hex())

    @property
    def is_ours(self) -> bool:
        """Whether no code but sdpverify's would run."""
        ours = isinstance(self.source, Installed) and registry.is_ours(self.source.value)
        return ours and not self.plug_ins and not self.parts

    def own_algorithm(self) -> Algorithm:
        """The algorithm of a spec that ``is_ours``, which is safe to load in any process."""
        assert self.is_ours and isinstance(self.source, Installed)
        found: Algorithm = registry.load("algorithm", self.source.name)
        return found

    @property
    def identity(self) -> str:
        """A digest that identifies the target. It does not cover the content of its files."""
        return digest(self.source if self.is_ours else (sys.version, replace(self, run="")))


def label(target: Target) -> str:
    if isinstance(target, str):
        return target
    if isinstance(target, Command):
        return target.line
    if isinstance(target, Algorithm):
        return target.name
    inner = getattr(target, "func", target)  # A partial has no name of its own.
    return str(getattr(target, "__name__", getattr(inner, "__name__", type(target).__name__)))


def spec_for(target: Target, settings: registry.Settings | None = None) -> TargetSpec:
    """The target's spec, made without importing it. An unknown name, file or program is refused."""
    entries = list(map(os.path.abspath, sys.path))
    front = tuple(takewhile(lambda entry: not is_installed(entry), entries))
    back = tuple(entry for entry in entries[len(front) :] if not is_installed(entry))
    plug_ins = settings.plug_ins() if settings else ()
    return TargetSpec(label(target), _source(target), plug_ins, os.getcwd(), (front, back))


def _source(target: Target) -> Installed | Address | Command | Snapshot:
    if isinstance(target, Command):
        target.arguments()
        return target
    if not isinstance(target, str):
        from .snapshots import snapshot_of

        if not isinstance(target, Algorithm) and not callable(target):
            raise InputError(f"{target!r} is neither a function nor an Algorithm")
        return snapshot_of(target)
    is_address = ":" in target or target.endswith(".py")
    if is_address and target not in registry.names("algorithm"):
        return address_of(target)
    return Installed(target, registry.entry_point("algorithm", target).value)


def address_of(text: str) -> Address:
    place, _, attribute = text.rpartition(":")
    if text.endswith(".py") or not attribute:
        raise InputError(f"name the function too, as in {text.rstrip(':')}:my_function")
    if place.endswith(".py") and not os.path.isfile(place):
        raise InputError("there is no such file", place)
    return Address(place, attribute)
