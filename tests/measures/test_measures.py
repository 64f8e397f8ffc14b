"""Exact values and importances, against truth tables."""

import math
import random
from fractions import Fraction

import pytest
from support import in_process, random_systems

import sdpverify as sv
from sdpverify.measures.by_modules import with_derivatives
from sdpverify.measures.exact_values import system_probability_of, unreduced_probability
from sdpverify.model import gate_reduction
from sdpverify.model.modules import modules_of
from sdpverify.oracle import diagram, variable_order


def by_table(system, probabilities):
    states = filter(system.holds, range(1 << len(probabilities)))
    return sum(
        math.prod(c if s >> i & 1 else 1 - c for i, c in enumerate(probabilities)) for s in states
    )


def tangled_tree(rng, events, size):
    """With shared gates, twins, modules, repeated inputs, votes and constant gates."""
    gates, pool = {}, [f"e{i}" for i in range(events)]
    for number in range(size):
        inputs = rng.choices(pool[-4:] if rng.random() < 0.4 else pool, k=rng.randint(1, 4))
        if rng.random() < 0.3:
            pool = [name for name in pool if name not in inputs] or pool
        kind = rng.choice(["and", "or"] * 4 + [rng.randint(0, len(inputs) + 1), 2])
        gates[f"g{number}"] = (kind, inputs)
        pool.append(f"g{number}")
    return sv.from_gates(gates | {"top": (rng.choice(["and", "or"]), pool[-3:])}, "top")


@pytest.mark.parametrize("most_nodes", [30_000, 44])
def test_reduced_gates_keep_their_probability(monkeypatch, most_nodes):
    monkeypatch.setattr(gate_reduction, "_MOST_NODES", most_nodes)
    rng, between = random.Random(most_nodes), 0
    for _ in range(300):
        tree = tangled_tree(rng, rng.randint(3, 7), rng.randint(3, 14))
        probabilities = [Fraction(rng.randint(0, 13), 13) for _ in tree.names]
        value = system_probability_of(tree, probabilities)
        assert value == by_table(tree, probabilities), tree.structure
        between += 0 < value < 1
    assert between > 150


def test_an_order_from_sifting_gives_the_same_function(sifting_at_once):
    rng, reordered = random.Random(0), 0
    for _ in range(30):
        tree = tangled_tree(rng, 7, 12)
        probabilities = [Fraction(i + 1, 9) for i in range(len(tree.names))]
        assert unreduced_probability(tree, probabilities) == by_table(tree, probabilities)
        weighted = variable_order.by_weight(tree.structure, len(tree.names))
        reordered += diagram.Diagram(tree).order not in (
            weighted,
            *variable_order.variable_orders(tree, []),
        )
    # Only CUDD can sift. Without it, the race has just the orders that it starts with.
    has_cudd = type(diagram.Diagram(tree).manager).__module__ == "dd.cudd"
    assert reordered > 3 if has_cudd else not reordered


def test_modules_give_each_components_derivative():
    rng = random.Random(1)
    lists = (
        sv.from_sets(rng.sample("abcdefgh", rng.randint(1, 3)) for _ in range(4)) for _ in range(60)
    )
    for system in (*lists, *(tangled_tree(rng, 6, rng.randint(3, 10)) for _ in range(60))):
        probabilities = [Fraction(rng.randint(0, 7), 7) for _ in system.names]
        value, derivatives = with_derivatives(modules_of(system), probabilities)
        assert value == by_table(system, probabilities)
        for i, derivative in enumerate(derivatives):
            low, high = (
                by_table(system, [*probabilities[:i], x, *probabilities[i + 1 :]]) for x in (0, 1)
            )
            assert derivative == high - low


def test_a_list_of_independent_blocks_falls_into_modules():
    cuts = [
        ["bus", f"{a}{block}", f"{b}{block}"] for block in range(50) for a, b in ("xy", "xz", "yz")
    ]
    assert sorted(len(module.inputs) for module in modules_of(sv.from_sets(cuts))) == [
        2,
        *[3] * 50,
        50,
    ]


def test_importances_follow_their_definitions():
    for system in random_systems(12):
        fails = [Fraction(i + 1, 17) for i in range(len(system.names))]

        def unreliability(fails, system=system):
            if system.sense == "cuts":
                return by_table(system, fails)
            return 1 - by_table(system, [1 - each for each in fails])

        found = sv.reliability(
            system, q=dict(zip(system.names, fails, strict=True)), importance=True
        )
        whole = unreliability(fails)
        for i, name in list(enumerate(system.names))[:4]:
            up, down = (unreliability([*fails[:i], v, *fails[i + 1 :]]) for v in (0, 1))
            worth = whole / up if up else math.inf
            expected = (down - up, 1 - up / whole, fails[i] * down / whole, down / whole, worth)
            assert found.importances[name] == expected and found.importance[name] == down - up


def test_an_event_in_every_cut_has_an_infinite_reduction_worth(write):
    cuts = write("plant.cuts", "power pump\npower valve\n")
    measures = in_process("reliability", cuts, "--importance", "-q", "0.5")[1]["importances"]
    assert measures["power"] == {
        "birnbaum": 0.75,
        "criticality": 1,
        "diagnosis": 1,
        "raw": 2,
        "rrw": "inf",
    }
    assert (
        in_process("reliability", cuts, "--importance", "-q", "0")[1]["importances"]["pump"]["raw"]
        is None
    )
