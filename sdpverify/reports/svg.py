"""``Drawing``, and the SVG elements that drawings are made of.

Every style is an attribute, so a drawing looks the same in a page, in a notebook and as a file.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup, escape

from sdpverify.formats.escapes import xml_safe

INK, LINE, RED, PALE_RED, GREEN = "#1c2128", "#6e7781", "#cf222e", "#ffcecb", "#1a7f37"
FONT_SIZE = 11
_LETTER_WIDTH, _CAPITAL_WIDTH = 0.62, 0.76
"""In units of the font size, for DejaVu Sans, the widest of the usual sans-serif fonts."""
_LONGEST_LABEL = 40


class Drawing(NamedTuple):
    """``caption`` explains the marks, and says what was left out. With no shapes, it says why.

    A tree may be ``continued`` in further drawings.
    """

    caption: str
    width: float = 0
    height: float = 0
    shapes: Sequence[Markup] = ()
    continued: Sequence[Drawing] = ()

    def svg(self, **more: object) -> Markup:
        return element(
            "svg",
            element("desc", self.caption),
            element("rect", width="100%", height="100%", fill="#fff"),
            Markup("\n").join(self.shapes),
            role="img",
            width=round(self.width),
            height=round(self.height),
            viewBox=f"0 0 {round(self.width)} {round(self.height)}",
            style="max-width: 100%; height: auto",
            font_family="sans-serif",
            font_size=FONT_SIZE,
            **more,
        )


def element(tag: str, *content: str, **attributes: object) -> Markup:
    """Content that is no Markup is escaped. An attribute's ``_`` is ``-``; None leaves it out."""
    written = "".join(
        f' {name.strip("_").replace("_", "-")}="{escape(_rounded(value))}"'
        for name, value in attributes.items()
        if value is not None
    )
    inner = "".join(
        each if isinstance(each, Markup) else escape(xml_safe(each)) for each in content
    )
    return Markup(f"<{tag}{written}>{inner}</{tag}>")


def _rounded(value: object) -> object:
    return round(value) if isinstance(value, float) and abs(value) > 5 else value


def label(text: str, at: complex, anchor: str = "middle", **style: object) -> Markup:
    """The text, centred in height on ``at``. One that is cut has the whole as its tooltip."""
    shown = clipped(text, _LONGEST_LABEL)
    whole = [] if shown == text else [element("title", clipped(text, 10 * _LONGEST_LABEL))]
    style = {"fill": INK, "text_anchor": anchor, **style}
    return element("text", *whole, shown, x=at.real, y=at.imag + FONT_SIZE / 3, **style)


def label_width(text: str) -> float:
    def width(char: str) -> float:
        if char in "mwMW@%" or unicodedata.east_asian_width(char) in "WF":
            return 1
        return _CAPITAL_WIDTH if char.isupper() else _LETTER_WIDTH

    return FONT_SIZE * sum(map(width, clipped(text, _LONGEST_LABEL)))


def path(pattern: str, *points: complex, **style: object) -> Markup:
    """Each ``{}`` of the pattern takes one point."""
    data = pattern.format(*(f"{point.real:.0f} {point.imag:.0f}" for point in points))
    return element("path", d=data, **{"fill": "none", "stroke": LINE, **style})


def clipped(text: str, length: int) -> str:
    """Cut in the middle, since long names often differ only at their ends."""
    return text if len(text) <= length else f"{text[: length // 2]}…{text[-length // 2 :]}"
