"""A named forgery for each way in which a record can lie or be damaged.

Each one spoils a genuine record, and is refused by one guard, whose words are checked.
"""

import ast
import base64
import json
import traceback
import zlib
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import pytest
from support import ROOT

import sdpverify as sv
from sdpverify.certificates import branching, deflated
from sdpverify.certificates.record import check_record
from sdpverify.certificates.weights import Refused
from sdpverify.errors import InputError, TooLarge
from sdpverify.model.documents import system_document


def record(version, method, form, bound, sets, **rest):
    head = {"format": f"sdpverify-bound/{version}", "method": method, "form": form}
    return head | {"bound": bound, "sets": list(map(list, sets.split()))} | rest


def weighted(*states, weight=1):
    return [{"true": list(state), "weight": weight} for state in states]


def minor(true, free, *states):
    return {"true": list(true), "free": list(free), "scale": 1, "weights": weighted(*states)}


def in_base64(data):
    return base64.b64encode(data).decode()


def without(document, key):
    return {each: value for each, value in document.items() if each != key}


def on_graph(document):
    return without(document, "sets") | {"structure": system_document(NETWORK)}


BRIDGE, VOTE = "ad be ace bcd", "ab ac bc"
NETWORK = sv.from_edges(["sxa", "syb", "xyc", "xtd", "yte"], "st")
TRIVIAL = record(1, "trivial", "svi", 1, "a b", terms=["a", "~a b"])
EXHAUSTIVE = record(1, "exhaustive", "gsdp", 2, VOTE)
PAIR = record(1, "pair", "gsdp", 2, VOTE, pair=["a", "b"], series=[], parallel=["c"])
DOMINATION = record(5, "domination", "gsdp", 2, BRIDGE, true=[], free=list("abcde"))
WEIGHTS = record(1, "weights", "svi", 3, VOTE, scale=1, weights=weighted("ab", "ac", "bc"))
MINORS = record(
    1, "minors", "svi", 3, "a b cd", minors=[minor("", "ab", "a", "b"), minor("c", "d", "d")]
)
# Three terms in SVI, but only two in MVI.
SVI_ONLY = record(
    1, "weights", "svi", 3, "ab cd", scale=1, weights=weighted("abc", "abd", "acd", "bcd")
)
SVI_ONLY["weights"] += weighted("abcd", weight=-1)


def classes(bound=2, **changes):
    """The series classes of ab + c, with a weight on each of the two alone."""
    own = {"true": [], "classes": [["a", "b"], ["c"]], "scale": 1}
    own |= {"gaps": [1, 1], "weights": [1, 1]} | changes
    return record(2, "packed", "svi", bound, "ab c", minors=[own])


LEAF = {"scale": 1, "gaps": [3, 2, 1], "weights": [1, 1, 1]}
NO_WEIGHTS = {"scale": 1, "gaps": [], "weights": []}


def split(one, other, *symmetries):
    return NO_WEIGHTS | {"split": [one, other], "symmetries": list(symmetries)}


def cases(*branches, bound=3, sets=VOTE, form="svi"):
    own = [[name] for name in sorted(set(sets) - {" "})]
    part = {"true": [], "classes": own, "bound": bound, "cases": list(branches)}
    return record(2, "packed", form, bound, sets, minors=[part])


TURNS = [[0, 1, 2], [1, 2, 0], [2, 0, 1]]


def on_minors(weights=None, bound=3, sets=VOTE, form="svi", **changes):
    """A minor is a digit for each class: 0 for false, 1 for true, 2 for free."""
    numbered = sorted((int(key[::-1], 3), w) for key, w in (weights or {"120": 1}).items())
    numbers = [0, *(number for number, _ in numbered)]
    own = {"true": [], "classes": [[name] for name in sorted(set(sets) - {" "})], "scale": 1}
    own["gaps"] = [after - before for before, after in pairwise(numbers)]
    own["weights"] = [weight for _, weight in numbered]
    own["symmetries"] = [list(range(len(next(iter(weights)))))] if weights else TURNS
    return record(6, "minor-weights", form, bound, sets, minors=[own | changes])


def compressed_on_minors():
    minors = json.dumps(on_minors()["minors"]).encode()
    return without(on_minors(), "minors") | {"deflated_minors": in_base64(zlib.compress(minors))}


SVI_MINORS = {"1110": 1, "1101": 1, "1011": 1, "2111": -1}
COSTLY = {"weights": {"01": 2, "11": -1, "10": 1}, "bound": 2, "sets": "ab c"}
COSTLY["classes"] = [["a", "b"], ["c"]]
ROWS = ["1--1-", "a1-a1", "10101", "01110"]


def stream(rows=ROWS):
    return zlib.compress("".join(map("".join, zip(*rows, strict=True))).encode())


def packed(rows=ROWS, names="abcde", **changes):
    terms = {"names": list(names), "count": len(rows), "columns": in_base64(stream(rows))}
    return record(3, "trivial", "mvi", 1, BRIDGE, packed_terms=terms | changes)


def compressed(text=None):
    text = text or json.dumps(MINORS["minors"])
    inner = {"deflated_minors": in_base64(zlib.compress(text.encode()))}
    return without(MINORS, "minors") | {"format": "sdpverify-bound/4"} | inner


def lines(*terms):
    return TRIVIAL | {"terms": list(terms)}


GENUINE = [
    *(TRIVIAL, EXHAUSTIVE, PAIR, DOMINATION, on_graph(DOMINATION), WEIGHTS, MINORS, SVI_ONLY),
    *(classes(), cases(LEAF), packed(), compressed()),
    *(on_minors(), compressed_on_minors(), on_minors(**COSTLY)),
    on_minors(SVI_MINORS, sets="ab cd"),
    packed([row + "-" for row in ROWS], "abcdez"),
    cases(split(3, 7), LEAF, split(5, 7, [1, 0, 2]), LEAF, LEAF),
    cases(split(3, 7), split(5, 7, [1, 0, 2]), LEAF, LEAF, LEAF),
]


class Forgery(NamedTuple):
    """``words`` are in the refusal. ``system`` and ``form`` are what the user asks about."""

    record: dict
    words: str
    system: sv.System | None = None
    form: str | None = None


NO_FORM, HEAVY = "not a disjoint form", "a term weighs more than the scale"
NO_SYMMETRY, NO_PATTERN = "a symmetry does not keep", "does not act in series and in parallel"
LIES = {
    # What it is about.
    "another form": Forgery(WEIGHTS, "about svi forms", form="mvi"),
    "another system": Forgery(TRIVIAL, "another system", sv.from_sets(["ab"])),
    "a system with a further name": Forgery(
        record(1, "trivial", "svi", 1, "abz"), "another system", sv.from_sets(["ab"])
    ),
    "another network": Forgery(on_graph(DOMINATION), "another system", sv.load_system("ladder-2")),
    "two systems": Forgery(DOMINATION | on_graph(DOMINATION), "states its system twice"),
    # The bound.
    "a negative bound": Forgery(TRIVIAL | {"bound": -1}, "proves 1, not -1"),
    "a term of a system that never works": Forgery(TRIVIAL | {"sets": []}, "proves 0, not 1"),
    **{
        f"one more than {name} proves": Forgery(each | {"bound": each["bound"] + 1}, "it proves")
        for name, each in {
            "the trivial bound": TRIVIAL,
            "exhaustive search": EXHAUSTIVE,
            "a pair": PAIR,
            "the domination": DOMINATION,
            "a network's domination": on_graph(DOMINATION),
            "the total weight": WEIGHTS,
            "the weight on minors": on_minors(),
            "the sum of minors": MINORS,
            "the sum of compressed minors": compressed(),
            "the weight of classes": classes(),
            "a tree of cases": cases(LEAF),
        }.items()
    },
    # Domination.
    "the domination of another minor": Forgery(DOMINATION | {"free": list("abde")}, "proves 1"),
    "an irrelevant name that is free": Forgery(
        DOMINATION | {"sets": [*DOMINATION["sets"], list("adz")], "free": list("abcdez")},
        "proves 0",
    ),
    "a free name that is also true": Forgery(DOMINATION | {"true": ["c"]}, "both true and free"),
    "a free name of no component": Forgery(DOMINATION | {"free": ["z"]}, "'z' is not one of"),
    "a name that is free twice": Forgery(DOMINATION | {"free": list("abcdee")}, "stands twice"),
    # A pair.
    "a pair of one component": Forgery(PAIR | {"pair": ["a", "a"]}, "must be two components"),
    "a series state with the first of the pair": Forgery(PAIR | {"series": ["a"]}, "neither state"),
    "a parallel state with the second": Forgery(PAIR | {"parallel": ["b"]}, "neither state"),
    "a pair that is never in series": Forgery(
        PAIR | {"sets": [["a"], ["b"]], "parallel": []}, NO_PATTERN
    ),
    "a pair that is never in parallel": Forgery(PAIR | {"sets": [list("ab"), ["c"]]}, NO_PATTERN),
    # Weights.
    "weights for gsdp": Forgery(WEIGHTS | {"form": "gsdp"}, "svi and mvi forms only"),
    "svi weights for mvi": Forgery(SVI_ONLY | {"form": "mvi"}, HEAVY),
    "a heavy term": Forgery(WEIGHTS | {"weights": weighted("ab", "ac", "bc", "abc")}, HEAVY),
    "a weight beyond machine integers": Forgery(
        WEIGHTS | {"weights": weighted("ab", weight=10**40)}, HEAVY
    ),
    "a scale of zero": Forgery(WEIGHTS | {"scale": 0}, "scale must be positive"),
    "a negative scale": Forgery(WEIGHTS | {"scale": -1}, "scale must be positive"),
    "a weight on a false state": Forgery(
        WEIGHTS | {"bound": 4, "weights": weighted("ab", "ac", "bc", "a")}, "system is false"
    ),
    "a state weighted twice": Forgery(WEIGHTS | {"weights": weighted("ab", "ba")}, "stands twice"),
    # Minors.
    "a minor counted twice": Forgery(MINORS | {"minors": MINORS["minors"] * 2}, "share a minimal"),
    "a state outside its minor": Forgery(
        MINORS | {"minors": [minor("", "ab", "a", "bc")]}, "a name that is not free"
    ),
    "a minor with a name in two roles": Forgery(
        MINORS | {"minors": [minor("c", "cd", "cd")]}, "both true and free"
    ),
    "an empty class": Forgery(classes(classes=[["a", "b"], ["c"], []]), "a class is empty"),
    "a name in two classes": Forgery(classes(classes=[["a", "b"], ["c"], ["a"]]), "shares a name"),
    "a true name in a class": Forgery(classes(true=["a"]), "both true and free"),
    "a class that is not in series": Forgery(classes(classes=[["a", "c"], ["b"]]), "only a part"),
    "a packed state that stands twice": Forgery(classes(gaps=[1, 0]), "do not rise"),
    "packed states that fall": Forgery(classes(gaps=[2, -1]), "do not rise"),
    "a packed state beyond the classes": Forgery(classes(gaps=[1, 4]), "stands for no class"),
    "a negative packed state": Forgery(classes(gaps=[-1, 3]), "stands for no class"),
    "a packed weight on a false state": Forgery(classes(gaps=[0, 2]), "system is false"),
    # Cases.
    "a case too many": Forgery(cases(LEAF, LEAF), "belongs to no branch"),
    "a case too few": Forgery(cases(split(3, 7), LEAF), "a case is missing"),
    "a case that does not close": Forgery(cases(LEAF, bound=4), "leaves room for a form of 3"),
    "a heavy term in a case": Forgery(cases(LEAF | {"weights": [2, 1, 1]}, bound=4), HEAVY),
    "a false state in a case": Forgery(
        cases({"scale": 1, "gaps": [1], "weights": [9]}, bound=9), "system is false"
    ),
    "a split on a false state": Forgery(cases(split(1, 7), LEAF, LEAF), "system is false"),
    "a split beyond the classes": Forgery(cases(split(3, 15), LEAF, LEAF), "stands for no class"),
    "a symmetry that is no permutation": Forgery(
        cases(split(3, 7, [0, 1, 2, 2]), LEAF, LEAF), NO_SYMMETRY
    ),
    "a symmetry of another system": Forgery(
        cases(split(3, 7, [1, 0, 2]), LEAF, LEAF, sets="ab ac"), NO_SYMMETRY
    ),
    "a symmetry that moves a joined pair": Forgery(
        cases(split(3, 7), split(5, 7, [2, 1, 0]), LEAF, LEAF, LEAF), NO_SYMMETRY
    ),
    "a symmetry that moves a parted pair": Forgery(
        cases(split(3, 7), LEAF, split(5, 7, [2, 1, 0]), LEAF, LEAF), NO_SYMMETRY
    ),
    # The form.
    "a missing term": Forgery(lines("a"), NO_FORM),
    "terms that overlap": Forgery(lines("a", "b"), NO_FORM),
    "a term that stands twice": Forgery(lines("a", "~a b", "~a b"), NO_FORM),
    "a name twice in a term": Forgery(lines("a", "~a b b"), NO_FORM),
    "a gsdp term in an svi form": Forgery(lines("(a | b)"), NO_FORM),
    "a prime for a negation": Forgery(lines("a", "a' b"), "which the system lacks"),
    "names run together": Forgery(lines("ab"), "which the system lacks"),
    "a missing packed term": Forgery(packed(ROWS[:3]), NO_FORM),
    "a packed term that stands twice": Forgery(packed([*ROWS, ROWS[0]]), NO_FORM),
    "packed terms that overlap": Forgery(packed([*ROWS[:3], "0111-"]), NO_FORM),
    "a packed group split in two": Forgery(packed([ROWS[0], "a1-b1", *ROWS[2:]]), NO_FORM),
    "swapped columns": Forgery(packed(names="bacde"), NO_FORM),
    "packed groups in an svi form": Forgery(packed() | {"form": "svi"}, NO_FORM),
    "a column of no component": Forgery(
        packed([row + "1" for row in ROWS], "abcdez"), "which the system lacks"
    ),
    # Weights on minors.
    "a heavy term on minors": Forgery(on_minors({"110": 2, "101": 1}), HEAVY),
    "a term that is heavy only by a minus sign": Forgery(on_minors({"112": -2}), HEAVY),
    "a term that is heavy only by the images": Forgery(
        on_minors({"111": 1}, symmetries=TURNS), HEAVY
    ),
    "a symmetry listed twice": Forgery(on_minors(bound=6, symmetries=TURNS * 2), HEAVY),
    "a heavy term that needs the last set": Forgery(on_minors({"011": 2}, bound=2), HEAVY),
    "a heavy term beyond 32 bits": Forgery(on_minors({"110": 1 << 32}), HEAVY),
    "SVI weights on minors for MVI": Forgery(
        on_minors(SVI_MINORS, sets="ab cd", form="mvi"), HEAVY
    ),
    "the cost of a class in MVI": Forgery(on_minors(**COSTLY, form="mvi"), HEAVY),
    "weights on minors for GSDP": Forgery(on_minors(form="gsdp"), "svi and mvi forms only"),
    "weight from a minor's false states": Forgery(
        on_minors({"200": -3, "000": 3}), "proves 0, not 3"
    ),
    "a scale of zero for minors": Forgery(on_minors(scale=0), "must be positive"),
    "a minor with a digit too many": Forgery(on_minors({"1101": 1}), "stands for no class"),
    "minors with no symmetry": Forgery(on_minors(symmetries=[]), "no symmetry"),
    "a symmetry that merges classes": Forgery(on_minors(symmetries=[[0, 0, 1]]), "no permutation"),
}

MANY_NAMES = [f"x{i}" for i in range(300)]
NOT_ZLIB, WRONG_SIZE, NOT_JSON = "not zlib data in Base64", "do not hold just", "is not JSON"
DAMAGE = {
    "weights on minors in version 2": Forgery(
        on_minors() | {"format": "sdpverify-bound/2"}, "has no method"
    ),
    "weights on minors in version 4": Forgery(
        compressed_on_minors() | {"format": "sdpverify-bound/4"}, "is for minors"
    ),
    "weights on minors both plain and compressed": Forgery(
        on_minors() | compressed_on_minors(), "is for minors"
    ),
    "weights on minors with two forms": Forgery(
        on_minors() | {"terms": [], "packed_terms": {}}, "not 'terms'"
    ),
    "a later version": Forgery(TRIVIAL | {"format": "sdpverify-bound/99"}, "newer sdpverify"),
    "an unknown form": Forgery(TRIVIAL | {"form": "sdp"}, "must be svi, mvi or gsdp"),
    "an unknown method": Forgery(WEIGHTS | {"method": "trust"}, "has no method"),
    "a method of another version": Forgery(WEIGHTS | {"format": "sdpverify-bound/2"}, "no method"),
    "a scale that is a float": Forgery(WEIGHTS | {"scale": 1.0}, "of type int"),
    "a bound that is a truth value": Forgery(TRIVIAL | {"bound": True}, "of type int"),
    "sets that are no list": Forgery(TRIVIAL | {"sets": 1}, "of type list"),
    "weights on a graph": Forgery(on_graph(WEIGHTS), "needs 'sets'"),
    "a domination of no minor": Forgery(without(DOMINATION, "free"), "'free' is missing"),
    "a pair of three": Forgery(PAIR | {"pair": list("abc")}, "must list two names"),
    "a fractional weight": Forgery(classes(weights=[1, 0.5]), "lists of integers"),
    "a state with no weight": Forgery(classes(weights=[1]), "equally long"),
    "a split that is no list": Forgery(cases(LEAF | {"split": 3}), "lists of integers"),
    "a split of three": Forgery(cases(split(3, 7) | {"split": [3, 5, 7]}), "must list two states"),
    # Terms as text.
    "an empty term": Forgery(lines(""), "expected a name, but found the end"),
    "two spaces": Forgery(lines("a  b"), "expected a name"),
    "a space at the end": Forgery(lines("a "), "expected a name"),
    "a double negation": Forgery(lines("~~a"), "expected a name"),
    "a negation of nothing": Forgery(lines("~"), "expected a name"),
    "an open quote": Forgery(lines('"a'), "expected a name"),
    "an open bracket": Forgery(lines("(a"), "ends too early"),
    "a stray bracket": Forgery(lines("a", "a)"), "term 2, 'a)': ')' is out of place"),
    "an or without brackets": Forgery(lines("a | b"), "out of place"),
    "a negated or": Forgery(lines("~(a | b)"), "out of place"),
    "two lines in one": Forgery(lines("a\nb"), "out of place"),
    "brackets without end": Forgery(lines("(" * 999), "nested over 200 deep"),
    # Packed terms.
    "both kinds of terms": Forgery(packed() | {"terms": ["a d"]}, "not 'terms'"),
    "packed terms that are a list": Forgery(packed() | {"packed_terms": []}, "of type dict"),
    "no columns": Forgery(packed(names=""), "one name or more"),
    "two columns of one name": Forgery(packed(names="abcda"), "all different"),
    "no packed terms": Forgery(packed(count=0), "1 to 1,000,000 terms"),
    "a count in quotes": Forgery(packed(count="4"), "of type int"),
    "forty million terms": Forgery(packed(count=40_000_000), "1 to 1,000,000 terms"),
    "too many columns": Forgery(packed(names=MANY_NAMES, count=10**6), "200,000,000 cells"),
    "a long form of too wide a system": Forgery(
        packed(count=10**6) | {"sets": [MANY_NAMES]}, "200,000,000 cells"
    ),
    "columns that are no Base64": Forgery(packed(columns="é"), NOT_ZLIB),
    "columns with a stray mark": Forgery(packed(columns=in_base64(stream()) + "!"), NOT_ZLIB),
    "columns that are not compressed": Forgery(packed(columns=in_base64(b"1--1-")), NOT_ZLIB),
    "more cells than declared": Forgery(packed(count=3), WRONG_SIZE),
    "fewer cells than declared": Forgery(packed(count=5), WRONG_SIZE),
    "columns without their checksum": Forgery(packed(columns=in_base64(stream()[:-4])), WRONG_SIZE),
    "bytes after the columns": Forgery(packed(columns=in_base64(stream() + b"1")), WRONG_SIZE),
    "an unknown cell": Forgery(packed(["1--1?", *ROWS[1:]]), "have a cell '?'"),
    # Compressed minors.
    "both kinds of minors": Forgery(compressed() | {"minors": []}, "is for minors"),
    "compressed minors for another method": Forgery(
        compressed() | {"method": "trivial"}, "is for minors"
    ),
    "minors that are no JSON": Forgery(compressed("[{"), NOT_JSON),
    "minors nested without end": Forgery(compressed("[" * 100_000), NOT_JSON),
    "minors that are not compressed": Forgery(compressed() | {"deflated_minors": "W10="}, NOT_JSON),
    "minors that would fill the memory": Forgery(compressed(f"[{'[],' * 10**5}[]]"), "hold under"),
}

TOO_LARGE = {
    "weights on minors of 27 classes": Forgery(
        on_minors({"1" * 27: 1}, sets="abcdefghijklmnopqrstuvwxyzA"), "over 26 classes"
    ),
    "weights on minors that overflow": Forgery(on_minors({"110": 1 << 62}), "beyond 64 bits"),
    "a scale that overflows with its costs": Forgery(
        on_minors(**COSTLY, scale=1 << 62), "beyond 64 bits"
    ),
    "exhaustive search of six components": Forgery(
        record(1, "exhaustive", "gsdp", 1, "abcdef"), "at most 5 components"
    ),
    "cases on seventeen components": Forgery(
        cases(LEAF, sets="abcdefghijklmnopq"), "at most 16 components"
    ),
    "cases on too many terms in all": Forgery(cases(LEAF, sets="a b c d e f g"), "possible terms"),
}
FORGERIES = {
    name: (forgery, refusal)
    for refusal, named in ((Refused, LIES), (InputError, DAMAGE), (TooLarge, TOO_LARGE))
    for name, forgery in named.items()
}


@pytest.fixture(autouse=True)
def low_limits(monkeypatch):
    """Reaching the real ones would take seconds."""
    monkeypatch.setattr(branching, "MOST_TERMS", 1000)
    monkeypatch.setattr(deflated, "_MOST_BYTES", 200_000)


def refusal_of(name):
    forgery, kind = FORGERIES[name]
    with pytest.raises(kind) as caught:
        check_record(forgery.record, forgery.system, forgery.form)
    return caught.value


def test_the_records_that_are_spoilt_are_genuine():
    assert [check_record(each, None, None).lower for each in GENUINE] == [
        each["bound"] for each in GENUINE
    ]
    assert check_record(DOMINATION, NETWORK, "gsdp").lower == 2
    assert check_record(on_graph(DOMINATION), NETWORK, "gsdp").lower == 2


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_for_its_own_fault(name):
    assert FORGERIES[name][0].words in str(refusal_of(name))


def test_every_refusal_has_a_forgery():
    raises = {
        (file.name, node.lineno)
        for file in (ROOT / "sdpverify/certificates").glob("*.py")
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.Raise)
    }
    reached = set()
    for error in map(refusal_of, FORGERIES):
        while error is not None:
            last = traceback.extract_tb(error.__traceback__)[-1]
            reached.add((Path(last.filename).name, last.lineno))
            error = error.__context__
    assert len(raises) > 40 and sorted(raises - reached) == []


def test_the_terms_of_a_single_state_are_not_listed_past_the_limit():
    branching._ways.cache_clear()
    with pytest.raises(TooLarge):
        branching._ways(9, True)


def test_recheck_calls_a_lie_wrong_and_damage_bad_input():
    lie = sv.recheck(LIES["a heavy term"].record)
    assert (lie.verdict, lie.bound, lie.note) == ("wrong", None, HEAVY)
    assert (
        sv.recheck(TOO_LARGE["exhaustive search of six components"].record).verdict == "undecided"
    )
    with pytest.raises(sv.InputError, match="not 40,000,000"):
        sv.recheck(DAMAGE["forty million terms"].record)
