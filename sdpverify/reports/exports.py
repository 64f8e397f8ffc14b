"""Exports a form as a NumPy function, or as DIMACS CNF files for any SAT solver to check."""

from __future__ import annotations

import json

from sdpverify.errors import InputError, TooLarge
from sdpverify.jobs.limits import DEFAULT_MEMORY_MB, Limits
from sdpverify.jobs.spare_workers import run_own
from sdpverify.model.bits import indices
from sdpverify.model.system import System
from sdpverify.model.terms import Form, Term
from sdpverify.oracle.cnf import Cnf
from sdpverify.oracle.faults import Fault

_MODULE = '''"""A sum of {count} disjoint products, verified by sdpverify.

``reliability(p)`` takes probabilities of working, and ``unreliability(q)`` those of failing: one
number, a mapping by name, or an array whose last axis follows NAMES. The terms sum to the
{direct}, which keeps its relative accuracy however small it is; the other is 1 minus that sum.
"""

import json
from collections.abc import Mapping

import numpy as np

NAMES = {names}

# A term is [names that are true, names that are false, terms that are false], by place in NAMES.
TERMS = json.loads("""[
{terms}
]""")


def _by_name(values):
    if isinstance(values, Mapping):
        return np.array(np.broadcast_arrays(*(values[name] for name in NAMES)), dtype=float)
    values = np.asarray(values, dtype=float)
    if values.ndim and values.shape[-1] != len(NAMES):
        raise ValueError(f"the last axis must have {{len(NAMES)}} entries, one for each of NAMES")
    return np.moveaxis(np.broadcast_to(values, (*values.shape[:-1], len(NAMES))), -1, 0)


def _probabilities(term, true, false):
    """That the term holds, and that it does not, with no subtraction to lose digits in."""
    factors = [(true[i], false[i]) for i in term[0]] + [(false[i], true[i]) for i in term[1]]
    factors += [_probabilities(inner, true, false)[::-1] for inner in term[2]]
    holds, fails = 1.0, 0.0
    for factor, complement in factors:
        holds, fails = holds * factor, fails + holds * complement
    return holds, fails


def _total(works, fails):
    true, false = {roles}
    return sum((_probabilities(term, true, false)[0] for term in TERMS), np.zeros(works.shape[1:]))


def reliability(p):
    works = _by_name(p)
    return {for_reliability}_total(works, 1 - works)


def unreliability(q):
    fails = _by_name(q)
    return {for_unreliability}_total(1 - fails, fails)
'''


def export_python(
    system: System, form: Form, *, time: float = 900, memory: float = DEFAULT_MEMORY_MB
) -> str:
    """The text of a module with ``reliability(p)`` and ``unreliability(q)`` that needs only NumPy.

    Parameters
    ----------
    system : System
    form : Form
        It is verified first. A wrong one raises InputError, and an undecided one TooLarge.
    time, memory : float
        Limits in seconds and MB.

    Examples
    --------
    >>> import sdpverify as sv
    >>> solution, module = sv.solve("bridge"), {}
    >>> exec(sv.export_python(solution.system, solution.form), module)
    >>> round(float(module["reliability"](0.9)), 5)
    0.97848
    """
    require_right(system, form, Limits(time, memory))

    def nested_lists(term: Term) -> list[object]:
        inner = [nested_lists(each) for each in (*map(Term, term.groups), *term.nested)]
        return [indices(term.true), indices(term.false), inner]

    by_paths = system.sense == "paths"
    terms = (json.dumps(nested_lists(term)) for term in form.over(system.names).terms)
    return _MODULE.format(
        count=len(form),
        direct="reliability" if by_paths else "unreliability",
        names=ascii(system.names),
        terms=",\n".join(terms),
        roles="works, fails" if by_paths else "fails, works",
        for_reliability="" if by_paths else "1 - ",
        for_unreliability="1 - " if by_paths else "",
    )


class WrongForm(InputError):
    """The form has a fault, which the command line reports with its own exit code."""


def require_right(system: System, form: Form, limits: Limits) -> None:
    faults, stopped = run_own(lambda: _faults(system, form), limits)
    if stopped:
        raise TooLarge(f"the form could not be verified: {stopped}")
    if faults:
        raise WrongForm(f"only a right form is exported, and here {faults[0].message}")


def _faults(system: System, form: Form) -> list[Fault]:
    from sdpverify.oracle.check import find_faults

    return find_faults(system, form, 1)


def export_dimacs(system: System, form: Form) -> dict[str, str]:
    """For ``overlap``, ``missing`` and ``unsound``, a formula whose models are the witnesses.

    All three are unsatisfiable exactly when the terms partition the system's true states. Each is
    the text of a DIMACS file, for any SAT solver.

    Parameters
    ----------
    system : System
    form : Form
        It need not be right, but may use only the system's names.

    Examples
    --------
    >>> import sdpverify as sv
    >>> system = sv.from_sets(["a", "b"])
    >>> texts = sv.export_dimacs(system, sv.parse_table("a + b ~a", system).form)
    >>> list(texts), texts["overlap"].splitlines()[1]
    (['overlap', 'missing', 'unsound'], 'c variable 1 is "a"')
    """
    form = form.over(system.names)
    if any(term.support() >> len(system.names) for term in form.terms):
        raise InputError("the table has a name that is not in the system; audit it first")
    texts = {}
    for fault in ("overlap", "missing", "unsound"):
        cnf = Cnf(len(system.names))
        terms = [cnf.conjunction(cnf.factors(term)) for term in form.terms]
        if fault == "overlap":
            earlier, seconds = cnf.disjunction([]), []
            for term in terms:
                seconds.append(cnf.conjunction([earlier, term]))
                earlier = cnf.disjunction([earlier, term])
            cnf.clauses.append(seconds)
        else:
            cnf.require(system, fault == "missing")
            cnf.clauses += [[-term] for term in terms] if fault == "missing" else [terms]
        lines = [f"c satisfiable exactly when the form has a fault of the kind '{fault}'"]
        lines += [f"c variable {i} is {json.dumps(name)}" for i, name in enumerate(system.names, 1)]
        lines.append(f"p cnf {cnf.last_variable} {len(cnf.clauses)}")
        lines += [" ".join(map(str, [*clause, 0])) for clause in cnf.clauses]
        texts[fault] = "\n".join(lines) + "\n"
    return texts
