"""``export_formula``: writes a system's reliability as one expression for Python or SymPy."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Sequence
from itertools import accumulate

from sdpverify.errors import InputError
from sdpverify.jobs.limits import DEFAULT_MEMORY_MB, Limits
from sdpverify.model.bits import indices
from sdpverify.model.system import System
from sdpverify.model.terms import Form, Term

from .exports import require_right

_LONGEST_CHAIN = 30
"""Python compiles ``a + b + ...`` by recursion, so a longer sum or product gets brackets."""
_DEEPEST = 90
"""Python's parser refuses 200 brackets within each other, and SymPy's runs out of stack sooner."""


def export_formula(
    system: System, form: Form, *, time: float = 900, memory: float = DEFAULT_MEMORY_MB
) -> str:
    """The reliability as one expression, in which ``p_NAME`` is the probability that NAME works.

    Comments follow it. They give the variable of each name that cannot be part of an identifier.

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
    >>> solution = sv.solve(sv.from_sets(["a", "b"]))
    >>> eval(sv.export_formula(solution.system, solution.form), {"p_a": 0.5, "p_b": 0.5})
    0.75
    """
    require_right(system, form, Limits(time, memory))
    variables = _variables(system.names)
    works, fails = variables, [f"(1 - {variable})" for variable in variables]
    true, false = (works, fails) if system.sense == "paths" else (fails, works)

    def product(term: Term) -> str:
        factors = [true[i] for i in indices(term.true)] + [false[i] for i in indices(term.false)]
        factors += [f"(1 - {product(inner)})" for inner in (*map(Term, term.groups), *term.nested)]
        return _chained(factors, "*") or "1"

    total = _chained(list(map(product, form.over(system.names).terms)), "\n + ") or "0"
    depths = accumulate(1 if bracket == "(" else -1 for bracket in re.findall("[()]", total))
    if max(depths, default=0) > _DEEPEST:
        cause = f"the terms have over {_DEEPEST} brackets within each other, too many for Python"
        raise InputError(f"{cause}; use --to python, or an MVI algorithm such as -a fast-mvi")
    # SymPy joins all lines into one, so a comment that came first would swallow the expression.
    lines = [
        f"({total})" if system.sense == "paths" else f"1 - ({total})",
        "# The reliability. p_NAME is the probability that NAME works.",
    ]
    lines += [
        f"# {variable} is for {json.dumps(name)}"
        for variable, name in zip(variables, system.names, strict=True)
        if variable != f"p_{name}"
    ]
    return "\n".join(lines) + "\n"


def _variables(names: Sequence[str]) -> list[str]:
    """``p_NAME``, or failing that a new identifier with ``_`` for what cannot stand in one."""

    def is_usable(variable: str) -> bool:
        # Python takes identifiers that have the same normal form for one.
        is_normal = unicodedata.is_normalized("NFKC", variable)
        return is_normal and variable.isidentifier() and bool(re.fullmatch(r"\w+", variable))

    taken, variables = {f"p_{name}" for name in names}, []
    for name in names:
        variable = f"p_{name}"
        if not is_usable(variable):
            stem = variable = re.sub(r"\W", "_", variable, flags=re.ASCII)
            copies = 1
            while variable in taken:
                copies += 1
                variable = f"{stem}_{copies}"
            taken.add(variable)
        variables.append(variable)
    return variables


def _chained(operands: list[str], sign: str) -> str:
    while len(operands) > _LONGEST_CHAIN:
        starts = range(0, len(operands), _LONGEST_CHAIN)
        operands = [f"({sign.join(operands[i : i + _LONGEST_CHAIN])})" for i in starts]
    return sign.join(operands)
