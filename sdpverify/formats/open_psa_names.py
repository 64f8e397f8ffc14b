"""The definitions of an Open-PSA model, and how references find them."""

from __future__ import annotations

from typing import NamedTuple

from .xml_tree import Element

Scope = tuple[str, ...]

_CONTAINERS = ("define-fault-tree", "define-component")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event", "define-parameter")
_NOTES = ("label", "attributes")
# These use fault trees without changing them.
_IGNORED = (
    "define-event-tree",
    "define-initiating-event",
    "define-initiating-event-group",
    "define-consequence",
    "define-consequence-group",
    "define-rule",
)


class Definition(NamedTuple):
    element: Element
    scope: Scope
    name: str
    public: bool

    @property
    def kind(self) -> str:
        return self.element.tag.removeprefix("define-")

    @property
    def path(self) -> str:
        return ".".join((*self.scope, self.name))

    def body(self) -> Element | None:
        found = [child for child in self.element.children if child.tag not in _NOTES]
        if len(found) > 1:
            raise self.element.refusal(f"{self.name!r} has more than one formula or expression")
        return found[0] if found else None


class Model:
    """Events and parameters have a name space each. Of two definitions, the later one counts."""

    def __init__(self, root: Element) -> None:
        self.notices: list[str] = []
        self._by_path: dict[tuple[bool, str], Definition] = {}
        self._public: dict[tuple[bool, str], Definition] = {}
        self._collect(root, (), True)
        self.events = [d for d in dict.fromkeys(self._by_path.values()) if d.kind != "parameter"]

    def _collect(self, container: Element, scope: Scope, public: bool) -> None:
        for child in container.children:
            is_public = child.attributes.get("role", "public" if public else "private") == "public"
            if child.tag in _CONTAINERS:
                self._collect(child, (*scope, child.need("name")), is_public)
            elif child.tag == "model-data":
                self._collect(child, scope, public)
            elif child.tag in _DEFINITIONS:
                self._define(Definition(child, scope, child.need("name"), is_public))
            elif child.tag in _IGNORED:
                self.notices.append(f"line {child.line}: <{child.tag}> was left aside")
            elif child.tag not in _NOTES:
                raise child.refusal("is not supported")

    def _define(self, new: Definition) -> None:
        space = new.kind == "parameter"
        old = self._by_path.get((space, new.path))
        if new.public:
            old = self._public.get((space, new.name), old)
            self._public[space, new.name] = new
        if old is not None:
            if old.kind != new.kind:
                raise new.element.refusal(f"{new.name!r} is already a {old.kind}")
            self.notices.append(
                f"line {new.element.line}: {new.name!r} is defined again; this definition counts"
            )
            self._by_path = {key: new if d is old else d for key, d in self._by_path.items()}
        self._by_path[space, new.path] = new

    def find(self, reference: str, scope: Scope, parameter: bool = False) -> Definition | None:
        """By local path from the innermost container outwards, or else by public name."""
        for depth in range(len(scope), -1, -1):
            if found := self._by_path.get((parameter, ".".join((*scope[:depth], reference)))):
                return found
        return self._public.get((parameter, reference))

    def label(self, event: Definition) -> str:
        """The name under which users see an event."""
        return event.name if event.public else event.path
