"""``list_available``: names the algorithms, notations, systems and tables that are installed."""

from __future__ import annotations

from contextlib import closing
from itertools import chain

from . import registry
from .audit.published import published_tables
from .catalog.literature import provenance_of
from .catalog.lookup import FAMILIES, corpus_files, source_of
from .catalog.suite import members, suite_names
from .errors import InputError
from .formats.terms.reading import READ_NOTATIONS
from .jobs.child import Stopped
from .jobs.limits import Limits
from .model.documents import Document
from .targets.host import description
from .targets.process import TargetProcess
from .targets.specs import spec_for

_LOAD_SECONDS = 30


def list_available() -> Document:
    """What is installed, and what is in the corpus.

    Returns
    -------
    dict
        Under ``algorithms``, ``orders``, ``negations``, ``systems``, their ``sources``,
        ``suites``, ``families``, ``tables`` and ``notations``.

    Examples
    --------
    >>> import sdpverify as sv
    >>> available = sv.list_available()
    >>> "bridge" in available["systems"], "kdh" in available["negations"]
    (True, True)
    """
    files, suites = corpus_files(), {suite: list(members(suite)) for suite in suite_names()}
    return {
        "algorithms": list(map(_described, registry.names("algorithm"))),
        "orders": registry.names("order"),
        "negations": registry.names("negation"),
        "systems": list(dict.fromkeys(chain(files, *suites.values()))),
        "suites": suites,
        "sources": {name: source_of(file) for name, file in files.items()},
        "families": {family.pattern: family.source for family in FAMILIES},
        "tables": list(published_tables()),
        "notations": list(READ_NOTATIONS),
    }


def _described(name: str) -> Document:
    spec = spec_for(name)
    if spec.is_ours:
        algorithm = spec.own_algorithm()
        own = {"takes": algorithm.takes, "provenance": provenance_of(name)}
        return {"name": name} | description(algorithm) | own
    try:
        with closing(TargetProcess(spec)) as process:
            return {"name": name} | process.describe(Limits(_LOAD_SECONDS))
    except (InputError, Stopped) as error:
        return {"name": name, "form": None, "summary": str(error)}
