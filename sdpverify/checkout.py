"""Makes ``sdpverify.algorithms`` and ``sdpverify.corpus`` importable in a source checkout.

There the folders ``algorithms`` and ``corpus`` stand beside this package; once installed, they are
inside it. Python that is started in the checkout imports the checkout's copy, whichever way
sdpverify was installed.
"""

from __future__ import annotations

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder

_PACKAGE = os.path.dirname(os.path.abspath(__file__))
_BESIDE = ("algorithms", "corpus")


class _Finder:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, part = name.partition(".")
        if package != __package__ or part not in _BESIDE:
            return None
        return PathFinder.find_spec(name, [os.path.dirname(_PACKAGE)])


def find_packages_beside() -> None:
    if not os.path.isdir(os.path.join(_PACKAGE, _BESIDE[0])):
        sys.meta_path.insert(0, _Finder)
