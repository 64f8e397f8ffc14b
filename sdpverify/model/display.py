"""``NotebookView``, a base class that makes Jupyter show an object as HTML."""

from __future__ import annotations

_RENDERER = "sdpverify.reports.notebook:html"
_LONGEST_REPR = 5000


class NotebookView:
    """Gives a class the HTML view that ``reports.notebook`` has for it.

    The renderer is looked up by name, and only when a notebook asks. So the oracle, which uses the
    model too, never loads the reports or anything that those import.
    """

    def _repr_html_(self) -> str:
        from pkgutil import resolve_name

        return str(resolve_name(_RENDERER)(self))

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        """The ``repr``, cut short: a notebook saves it with the HTML, and it can be huge."""
        text = repr(self)
        return {"text/plain": text if len(text) <= _LONGEST_REPR else f"{text[:_LONGEST_REPR]}..."}
