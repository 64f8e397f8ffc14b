"""Collects the gates, events and parameters of an Open-PSA model, and resolves references."""

from __future__ import annotations

from typing import NamedTuple

from ..diagnostics import Diagnostics, counted, some
from ..xml_tree import Element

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
            raise self.element.error(f"{self.name!r} has more than one formula or expression")
        return found[0] if found else None


class Model:
    """A model's definitions, by name. Of two definitions of one name, the later one counts.

    Gates and events share one name space, and parameters have another. ``common_causes`` maps each
    member of a common-cause failure group to that group.
    """

    def __init__(self, root: Element, dialect: str | None, diagnostics: Diagnostics) -> None:
        self._dialect, self._diagnostics = dialect, diagnostics
        self.common_causes: dict[str, Element] = {}
        self._repeated: list[Definition] = []
        self._replaced: dict[Definition, Definition] = {}
        self._by_path: dict[tuple[bool, str], Definition] = {}
        self._public: dict[tuple[bool, str], Definition] = {}
        self._collect(root, (), True)
        for key, definition in self._by_path.items():
            while definition in self._replaced:
                self._by_path[key] = definition = self._replaced[definition]
        self.events = [d for d in dict.fromkeys(self._by_path.values()) if d.kind != "parameter"]
        self.private = {event.name: event.path for event in self.events if not event.public}
        if self._repeated:
            names, first = [d.name for d in self._repeated], self._repeated[0].element
            cause = f"{counted(len(set(names)), 'name')} defined again ({some(names)})"
            diagnostics.warn(f"{cause}; the last definition counts", first.line, first.file)

    def _collect(self, container: Element, scope: Scope, public: bool) -> None:
        for child in container.children:
            role = child.attributes.get("role", "public" if public else "private").strip()
            if role not in ("public", "private"):
                raise child.error(f"has the role {role!r}, which is neither public nor private")
            is_public = role == "public"
            if child.tag in _CONTAINERS:
                self._collect(child, (*scope, child.need("name")), is_public)
            elif child.tag == "model-data":
                self._collect(child, scope, public)
            elif child.tag in _DEFINITIONS:
                self._define(Definition(child, scope, child.need("name"), is_public))
            elif child.tag == "define-CCF-group":
                listed = (*child.descendants("basic-event"), *child.descendants("event"))
                members = (member.need("name").rpartition(".")[2] for member in listed)
                self.common_causes |= dict.fromkeys(members, child)
                self._diagnostics.leave_out(f"<{child.tag}>", "the tree uses none of its events")
            elif child.tag in _IGNORED:
                self._diagnostics.leave_out(f"<{child.tag}>")
            elif child.tag not in _NOTES:
                raise child.error("is not supported")

    def _define(self, new: Definition) -> None:
        if "value" in new.element.attributes:
            cause = f"the attribute 'value' of {new.name!r} was not used, as Open-PSA has none; put"
            element = new.element
            self._diagnostics.warn(f"{cause} an expression inside it", element.line, element.file)
        space = new.kind == "parameter"
        old = self._by_path.get((space, new.path))
        if new.public:
            old = self._public.get((space, new.name), old)
            self._public[space, new.name] = new
        if old is not None:
            if old.kind != new.kind:
                raise new.element.error(f"{new.name!r} is already a {old.kind}")
            self._repeated.append(new)
            self._replaced[old] = new
        self._by_path[space, new.path] = new

    def find(self, reference: str, scope: Scope, parameter: bool = False) -> Definition | None:
        """The definition that a reference in ``scope`` means, or None.

        A plain name is looked up in its own container, then among the public names. A dotted path
        is tried from the root, then from each enclosing container, the innermost first. SCRAM
        tries the reference's own container before the root.
        """
        from_root = self._by_path.get((parameter, reference)) if "." in reference else None
        near = self._by_path.get((parameter, ".".join((*scope, reference))))
        if near and self._dialect == "scram":
            return near
        if near and from_root and near != from_root and not self._dialect:
            cause = f"{reference!r} was read as a full path, but SCRAM takes it for {near.path!r};"
            place = near.element.line, near.element.file
            self._diagnostics.warn(f"{cause} give --dialect mef or --dialect scram", *place)
        for depth in (0, *range(len(scope), 0, -1)) if "." in reference else (len(scope),):
            if found := self._by_path.get((parameter, ".".join((*scope[:depth], reference)))):
                return found
        return self._public.get((parameter, reference)) or self._by_path.get((parameter, reference))

    def label(self, event: Definition) -> str:
        """The name under which users see an event."""
        return event.name if event.public else event.path
