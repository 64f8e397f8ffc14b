"""The checker against brute force, on certificates that only just hold or only just fail."""

import random
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest
from brute_force import all_terms, exhaustive_minimum
from support import ROOT, random_systems, solved

import sdpverify as sv
from sdpverify.certificates import branching, term_sweep
from sdpverify.certificates.check import check_certificate
from sdpverify.certificates.record import check_record
from sdpverify.certificates.term_lines import read_terms
from sdpverify.certificates.weights import Refused, proved_for_region
from sdpverify.formats.files import read_json
from sdpverify.formats.terms.writing import term_strings
from sdpverify.model.bits import indices, scatter, union
from sdpverify.model.terms import ALWAYS, Form, Term

NAMES = "abcde"
FORMS = ["svi", "mvi"]


def names_in(mask):
    return [name for i, name in enumerate(NAMES) if mask >> i & 1]


def random_system(rng, size):
    """One in which every component counts, so that bit i is NAMES[i]."""
    while True:
        sets = [rng.sample(NAMES[:size], rng.randint(1, 3)) for _ in range(rng.randint(2, 5))]
        system = sv.from_sets(sets)
        if len({name for each in system.structure.sets for name in names_in(each)}) == size:
            return system


def certificate(system, form, method, bound, **rest):
    head = {"format": "sdpverify-bound/1", "method": method, "form": form, "bound": bound}
    return head | {"sets": list(map(names_in, system.structure.sets))} | rest


def listed(weights):
    return [{"true": names_in(state), "weight": weight} for state, weight in weights.items()]


def sound_terms(system, form):
    size = len(system.names)
    region = sum(1 << state for state in range(1 << size) if system.holds(state))
    return [table for table in all_terms(size, form) if not table & ~region]


def heaviest(terms, weights):
    return max(sum(w for state, w in weights.items() if term >> state & 1) for term in terms)


def accepted(document):
    try:
        return check_certificate(document).bound == document["bound"]
    except Refused:
        return False


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("unit", [1, 3, 2**26, 2**28, 2**29, 2**58, 2**60, 2**61, 10**30])
def test_weights_hold_at_the_heaviest_term_and_fail_just_below(form, unit, monkeypatch):
    """The units make sums that pass the ends of the machine's integers and floats."""
    monkeypatch.setattr(term_sweep, "_BATCH_CELLS", 8 if unit == 3 else 1000)
    rng = random.Random(unit)
    for _ in range(25):
        system = random_system(rng, 5)
        states = [state for state in range(32) if system.holds(state)]
        chosen = rng.sample(states, rng.randint(1, len(states)))
        weights = {state: unit * rng.randint(-2, 3) + rng.randint(-1, 1) for state in chosen}
        top = heaviest(sound_terms(system, form), weights)
        if top > 1:
            bound = max(0, -(-sum(weights.values()) // top))
            exact = certificate(system, form, "weights", bound, scale=top, weights=listed(weights))
            assert accepted(exact)
            assert not accepted(exact | {"scale": top - 1})
            assert not accepted(exact | {"bound": bound + 1})


@pytest.mark.parametrize("form", FORMS)
def test_minors_add_up_only_if_they_share_no_set(form):
    rng, outcomes = random.Random(0), []
    for _ in range(300):
        system = random_system(rng, 4)
        sets, minors, spans, total = system.structure.sets, [], [], 0
        for _ in range(rng.randint(2, 3)):
            span = rng.choice(sets) | rng.randrange(16) & rng.randrange(16)
            true = span & rng.randrange(16) & rng.randrange(16)
            within = {members & ~true for members in sets if not members & ~span}
            least = [s for s in within if not any(o != s and o & s == o for o in within)]
            table = {"scale": 1, "weights": listed(dict.fromkeys(least, 1))}
            minors.append({"true": names_in(true), "free": names_in(span ^ true)} | table)
            spans.append(span)
            total += len(least)
        total += sum(all(members & ~span for span in spans) for members in sets)
        apart = not any(s & a & b == s for a, b in combinations(spans, 2) for s in sets)
        document = certificate(system, form, "minors", total, minors=minors)
        assert accepted(document) == apart
        assert not accepted(document | {"bound": total + 1})
        assert not apart or total <= exhaustive_minimum(system, form)
        outcomes.append(apart)
    assert 20 < sum(outcomes) < 280


def test_what_we_write_is_read_back():
    for system in random_systems(12):
        for algorithm in ("abraham", "fast-mvi", "pivot-gsdp"):
            form = solved(system, algorithm)
            read = read_terms(term_strings(form), system.names)
            for state in range(0, 1 << len(system.names), 7):
                assert [t.holds(state) for t in read] == [t.holds(state) for t in form.terms]
    names = ("1", "a b", 'say "x"', "~", "(", "a|b", "a", "a'", "-a", "x\ny", "a+b", "#", "()")
    terms = [ALWAYS, *(Term(1 << i, 2 << i, (12 << i,)) for i in range(len(names) - 3))]
    assert read_terms(term_strings(Form("mvi", names, terms)), names) == terms
    assert read_terms(["1"], ["a"]) == [ALWAYS]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("unit", [1, 2**24, 2**26, 2**56, 2**58, 2**60])
def test_a_term_that_leaves_the_region_never_counts(form, unit):
    rng = random.Random(unit)
    for _ in range(20):
        inside = [state == 0 or rng.random() < 0.2 for state in range(32)]
        weights = {state: unit * rng.randint(1, 2) + 1 for state in range(32) if inside[state]}
        region = sum(1 << state for state in weights)
        top = heaviest([term for term in all_terms(5, form) if not term & ~region], weights)
        assert proved_for_region(inside, weights, top, form == "mvi") > 0
        with pytest.raises(Refused):
            proved_for_region(inside, weights, top - 1, form == "mvi")


def packed(sets, form, bound, classes, /, **minor):
    head = {"format": "sdpverify-bound/2", "method": "packed", "form": form, "bound": bound}
    return head | {"sets": sets, "minors": [{"true": [], "classes": classes} | minor]}


def table(weights, scale):
    states = sorted(weights)
    gaps = [state - before for before, state in pairwise([0, *states])]
    return {"scale": scale, "gaps": gaps, "weights": [weights[state] for state in states]}


@pytest.mark.parametrize("form", FORMS)
def test_sparse_weights_on_any_number_of_components(form):
    """Five names that count are scattered among many, each of which is a set of its own."""
    rng = random.Random(1)
    for _ in range(10):
        system = random_system(rng, 5)
        weights = {s: rng.randint(-5, 9) for s in range(32) if system.holds(s)}
        top = heaviest(sound_terms(system, form), weights)
        places = rng.sample(range(130), 130)
        sets = [*(scatter(s, places) for s in system.structure.sets), *(1 << i for i in places[5:])]
        wide = {scatter(state, places): weight for state, weight in weights.items()}
        wide |= {1 << i: top - 1 for i in places[5:]}
        names = [[i] for i in range(130)]
        for scale in (top, top - 1):
            document = packed(list(map(indices, sets)), form, 1, names, **table(wide, scale))
            assert accepted(document) == (scale == top)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("unit", [1, 2**24, 2**56])
def test_weights_on_series_classes_hold_just_when_they_hold_spread_out(form, unit):
    rng = random.Random(unit)
    for _ in range(40):
        classes = rng.choice([(3, 4, 24), (7, 8, 16), (1, 6, 8, 16)])
        shape = random_system(rng, len(classes))
        sets = [union(classes[i] for i in indices(each)) for each in shape.structure.sets]
        system = sv.from_sets(map(names_in, sets))
        states = [state for state in range(1 << len(classes)) if shape.holds(state)]
        weights = {state: 12 * unit * rng.randint(-4, 9) for state in states}
        spread = {}
        for state, weight in weights.items():
            downs = [0 if state >> i & 1 else 1 for i in range(len(classes))]
            ways = [s for s in range(32) if [(c & ~s).bit_count() for c in classes] == downs]
            ways = ways if form == "svi" else ways[:1]
            spread |= dict.fromkeys(ways, weight // len(ways))
        top = heaviest(sound_terms(system, form), spread)
        for scale in (top, top - 1) if top > 1 else ():
            bound = max(0, -(-sum(weights.values()) // scale))
            listed_sets, listed_classes = (list(map(names_in, each)) for each in (sets, classes))
            document = packed(listed_sets, form, bound, listed_classes, **table(weights, scale))
            assert accepted(document) == (scale == top)


@pytest.mark.parametrize("scale", [2**30, 2**62])
def test_the_cost_of_a_class_does_not_overflow(scale):
    classes = [["a", "b", "c", "d"], ["e"]]
    assert accepted(packed(classes, "svi", 1, classes, **table({2: scale + 5, 3: -9}, scale)))


@pytest.mark.parametrize("unit", [1, 2**62])
def test_a_split_may_use_only_symmetries_that_keep_the_parted_pairs(unit):
    leaf = table(dict.fromkeys([3, 5, 6], unit), unit)

    def holds(symmetry, last=leaf):
        first, second = (table({}, 1) | {"split": [state, 7]} for state in (3, 5))
        cases = [first | {"symmetries": []}, leaf, second | {"symmetries": [symmetry]}, leaf, last]
        sets, classes = list(map(names_in, [3, 5, 6])), [["a"], ["b"], ["c"]]
        return accepted(packed(sets, "svi", 3, classes, bound=3, cases=cases))

    assert holds([1, 0, 2]) and not holds([2, 1, 0])
    assert holds([1, 0, 2], table(dict.fromkeys([3, 5, 6, 7], 3 * unit), 3 * unit))
    assert not holds([1, 0, 2], table(dict.fromkeys([3, 5, 6, 7], 3 * unit), 3 * unit - 1))


def random_cases(rng, terms, states, bound, group, chosen=(frozenset(), frozenset()), depth=3):
    """A tree in which every case holds, and only just. Each leaf says if it closes."""
    weights = {state: rng.randint(-1, 6) for state in states}
    scale = max(1, heaviest([0, *terms], weights))
    spare = (bound - 1) * scale - sum(weights.values())
    if spare < 0 or not depth:
        tight = heaviest([0, *terms], weights) == scale > 1
        return [table(weights, scale) | {"closes": spare < 0, "tight": tight}]
    terms = [term for term in terms if scale - heaviest([term], weights) <= spare]
    a, b = rng.sample(states, 2)

    def moved(pairs, symmetry):
        return {frozenset(scatter(state, symmetry) for state in pair) for pair in pairs}

    usable = [each for each in group if all(moved(pairs, each) == pairs for pairs in chosen)]
    images = frozenset().union(*(moved([(a, b)], each) for each in usable))
    alike = [term for term in terms if term >> a & 1 == term >> b & 1]
    parted = [term for term in terms if not any(term >> x & term >> y & 1 for x, y in images)]
    together, apart = (chosen[0] | {frozenset((a, b))}, chosen[1]), (chosen[0], chosen[1] | images)
    unusable = [each for each in group if each not in usable]
    return [
        table(weights, scale) | {"split": [a, b], "symmetries": usable, "unusable": unusable},
        *random_cases(rng, alike, states, bound, group, together, depth - 1),
        *random_cases(rng, parted, states, bound, group, apart, depth - 1),
    ]


@pytest.mark.parametrize("form", FORMS)
def test_cases_hold_just_when_every_leaf_closes(form):
    rng, proofs = random.Random(0), 0
    for _ in range(150):
        system = random_system(rng, 4)
        sets, bound = set(system.structure.sets), rng.randint(2, 3)
        orders = map(list, permutations(range(4)))
        group = [order for order in orders if {scatter(s, order) for s in sets} == sets]
        states = [state for state in range(16) if system.holds(state)]
        if len(states) < 2:
            continue
        cases = random_cases(rng, sound_terms(system, form), states, bound, group)
        head = packed(list(map(names_in, sets)), form, bound, [[name] for name in "abcd"])

        def holds(cases, head=head, bound=bound):
            minor = head["minors"][0] | {"bound": bound, "cases": cases}
            return accepted(head | {"minors": [minor]})

        closed = all(case.get("closes", True) for case in cases)
        assert holds(cases) == closed
        if closed and len(cases) > 1:
            proofs += 1
            assert bound <= exhaustive_minimum(system, form)
            assert not holds(cases[:-1]) and not holds([*cases, cases[-1]])
            for i, case in enumerate(cases):
                foreign = [order for order in ([1, 2, 3, 0], [0, 0, 1, 2]) if order not in group]
                changes = [{"scale": case["scale"] - 1}] * case.get("tight", False)
                if "split" in case:
                    changes += [{"symmetries": [each]} for each in case["unusable"][:2] + foreign]
                for change in changes:
                    assert not holds([*cases[:i], case | change, *cases[i + 1 :]])
    assert proofs > 10


@pytest.mark.parametrize("form", FORMS)
def test_the_checker_lists_every_term_once(form):
    rng = random.Random(0)
    for system in (random_system(rng, 5) for _ in range(5)):
        terms = branching.all_terms(5, system.structure.sets, form == "mvi")
        tables = (1 << np.arange(32)) @ branching.holds(terms, range(32))
        assert sorted(tables) == sorted(sound_terms(system, form))


@pytest.mark.parametrize(("name", "bound"), [("series", 96), ("cases", 11)])
def test_stored_certificates_of_version_2(name, bound):
    assert (
        check_record(read_json(ROOT / f"tests/stored/bound-2-{name}.json"), None, None)[1] == bound
    )


def test_a_stored_certificate_of_minors():
    stored = read_json(ROOT / "tests/stored/bound-1-minors.json")
    assert check_record(stored, sv.load_system("ladder-5"), "svi").lower == stored["bound"] > 32
