import json
import random
import re
from dataclasses import replace
from fractions import Fraction

import pytest
from support import in_process, random_systems, solved

import sdpverify as sv

ODD_NAMES = ("pump A", "pump_A", "pump-A", "µ\n1+1#", "μ")


def values_for(text, works):
    """Each variable's value, from the text's own comments."""
    mapped = {json.loads(name): var for var, name in re.findall(r"(?m)^# (\w+) is for (.*)$", text)}
    return {mapped.get(name, f"p_{name}"): value for name, value in works.items()}


def test_the_value_is_exactly_the_oracles():
    rng, odd = random.Random(0), replace(sv.load_system("bridge"), names=ODD_NAMES)
    for system in [odd, sv.from_sets([]), sv.from_sets([[]], "cuts"), *random_systems(9)]:
        for algorithm in ("abraham", "kdh", "pivot-gsdp"):
            text = sv.export_formula(system, solved(system, algorithm))
            works = {name: Fraction(rng.randrange(1, 99), 99) for name in system.names}
            assert eval(text, values_for(text, works)) == sv.reliability(system, works).reliability


def test_sympy_reads_it_with_its_comments():
    sympy = pytest.importorskip("sympy")
    system = replace(sv.on_side("bridge", "cuts"), names=ODD_NAMES)
    text, p = sv.export_formula(system, solved(system, "kdh")), sympy.Symbol("p")
    polynomial = sympy.sympify(text).subs(values_for(text, dict.fromkeys(ODD_NAMES, p)))
    assert sympy.Poly(polynomial).all_coeffs()[::-1] == [0, 0, 2, 2, -5, 2]


def test_long_sums_and_products_do_not_overflow_the_compiler():
    series = sv.from_sets([range(5000)])
    for system, form in (
        (ladder := sv.load_system("ladder-7"), solved(ladder, "abraham")),
        (series, sv.Form("svi", series.names, [sv.Term((1 << 5000) - 1)])),
    ):
        text = sv.export_formula(system, form)
        value = eval(text, {f"p_{name}": 0.999 for name in system.names})
        assert value == pytest.approx(float(sv.reliability(system, "0.999").reliability))


def test_a_wrong_form_or_one_too_deep_for_python_is_refused(write):
    assert in_process("export", "bridge", write("wrong.sdp", "a d"), "--to", "formula")[0] == 1
    gates = {f"g{i}": (("or", "and")[i % 2], [f"g{i + 1}", f"e{i}"]) for i in range(120)}
    tree = sv.from_gates(gates, "g0")
    with pytest.raises(sv.InputError, match="brackets within each other"):
        sv.export_formula(tree, solved(tree, "pivot-gsdp"))
