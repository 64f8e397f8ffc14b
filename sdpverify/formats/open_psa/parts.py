"""Joins the several files of one Open-PSA model, as ``--with`` or ``<include>`` names them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from ..diagnostics import Diagnostics, counted
from ..files import MAX_NESTING, FilePath, located, read_text
from ..xml_tree import Element, parse_xml

ROOTS = ("opsa-mef", "open-psa")
_DEFINITIONS = ("gate", "basic-event", "house-event", "parameter")


def whole_model(root: Element, further: Sequence[FilePath], diagnostics: Diagnostics) -> Element:
    """``root`` with the other files' content in place. A file that is named twice counts once."""
    parts = _Parts(diagnostics)
    own = Path(diagnostics.file)
    parts.read.add(own.resolve())
    parts.expand(root, own, own.resolve().parent if own.is_file() else None, (own.resolve(),))
    for file in map(Path, further):
        root.children += parts.content(file, Path(os.path.realpath(file)).parent, ())
    return root


class _Parts:
    def __init__(self, diagnostics: Diagnostics) -> None:
        self.read: set[Path] = set()
        self._diagnostics = diagnostics

    def content(self, file: Path, folder: Path, chain: tuple[Path, ...]) -> list[Element]:
        real = Path(os.path.realpath(file))
        if real in self.read:
            self._diagnostics.further.append(f"{file}: already read")
            return []
        self.read.add(real)
        with located(file):
            root = parse_xml(read_text(file, self._diagnostics.notices), str(file))
            if root.tag not in ROOTS:
                root = Element("", {}, root.line, [root], file=root.file)
            found = {kind: len(list(root.descendants(f"define-{kind}"))) for kind in _DEFINITIONS}
            listed = ", ".join(counted(n, kind.replace("-", " ")) for kind, n in found.items() if n)
            content = listed or "no definitions"
            self._diagnostics.further.append(f"{file}: part of the model; {content}")
            self.expand(root, file, folder, (*chain, real))
        return root.children

    def expand(
        self, element: Element, file: Path, folder: Path | None, chain: tuple[Path, ...]
    ) -> None:
        children = []
        for child in element.children:
            if child.tag == "include":
                children += self._included(child, element, file, folder, chain)
            else:
                self.expand(child, file, folder, chain)
                children.append(child)
        element.children = children

    def _included(
        self,
        include: Element,
        parent: Element,
        file: Path,
        folder: Path | None,
        chain: tuple[Path, ...],
    ) -> list[Element]:
        name = include.attributes.get("href") or include.need("file")
        target = file.parent / name
        real = Path(os.path.realpath(target))
        if folder is None or not real.is_relative_to(folder):
            raise include.error(f"names {name!r}, outside the model's folder; give it by --with")
        if "xpointer" in include.attributes:
            raise include.error("with an xpointer is not supported")
        if not os.path.isfile(real):
            raise include.error(f"names {name!r}, which is not there")
        if real in chain or len(chain) > MAX_NESTING // 10:
            raise include.error(f"of {name!r} goes round in a cycle, or too deep")
        if real in self.read and parent.tag not in (*ROOTS, "model-data", ""):
            raise include.error(f"names {name!r} again, but a file can be in one place only")
        return self.content(target, folder, chain)
