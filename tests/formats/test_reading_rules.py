"""The five rules of reading, for the five readers of text alike."""

import importlib
import math
import pkgutil
import random
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import pytest

import sdpverify as sv
from sdpverify import formats
from sdpverify.formats.diagnostics import Diagnostics
from sdpverify.formats.formulas.table_or_formula import as_table, parse_printed
from sdpverify.formats.probabilities.values import parse_probabilities
from sdpverify.formats.readers import parse_system
from sdpverify.formats.text.patterns import EXAMPLES
from sdpverify.model.minimal_sets import minimal_sets

ROUNDS = 250
EVERYDAY = """
Pump A, Pump B, Main valve, Check valve, Diesel 1, Diesel 2, Battery, Inverter, Grid, Breaker,
Relay, Sensor, Controller, Fan, Heater, Filter, Compressor, Tank, Motor, Router, Switch, Server
1, Server 2, Disk, P-101, P-102, V-201, DG_A, DG_B, UPS, APU, PLC, Engine 1, Engine 2, Chiller,
Cooling tower, Transformer, Bus bar, Feed pump, Hydraulic system 1, Hydraulic system 2, Pump set
A, Pump set B, Data link, Network switch, Fuel system, Control unit, Power supply, Boiler,
Strainer
"""
AWKWARD = """
APU, Hydraulic system 2, Pump set A, Generator set 1, Data link, Network, Total power, Summary
alarm, Table drive, Order wire, Path selector, Component cooling water, Event recorder, Link 1,
Link 2, Node 3, Report printer, End cap, Page printer, Index, Cut-off valve, Source, Target,
Results server, Model 3, NA, None, 0, 1, 2, 3, Total, Sum, Name server, Time delay, Valve #1,
R&D, A/C, Failure detector, Reliability monitor, Output, Input, Header, System, Set, Data, End,
Count, Product, Export pump, Exported power, Problem light, Solution tank, Analysis unit, Case,
Cost, Rate gyro, From, To, Value, Weight, Tie set 1, Path 1, Cut 2, Table 1, No, X, Y, N, Figure
8 blind, Pump (standby), 24 V supply, 1.2, Term, Event, Element, Unit 1 system
"""


def pool(text):
    return [name.strip() for name in text.replace("\n", " ").split(",")]


class Sample(NamedTuple):
    """``read(text, literal)`` gives what to compare with ``content``, and the warnings."""

    rows: list
    content: object
    read: object


def family(rng, names):
    """Two to eight minimal sets over ten of the names, in no order or by size."""
    chosen = rng.sample(names, min(10, len(names)))
    drawn = [rng.sample(chosen, rng.randint(1, 4)) for _ in range(rng.randint(3, 8))]
    sets = [a for i, a in enumerate(drawn) if not any(set(b) <= set(a) for b in drawn[:i])]
    sets = [a for a in sets if not any(set(b) < set(a) for b in sets)]
    if len(sets) < 2 or max(map(len, sets)) < 2:
        return family(rng, names)
    return sorted(sets, key=len) if rng.random() < 0.5 else sets


def system_reader(kind, content_of, **options):
    def read(text, literal):
        said = Diagnostics()
        system = parse_system(text, kind, "x", sv.ReadOptions(literal=literal, **options), said)
        return content_of(system), said.warnings

    return read


def of_sets(rng, names):
    def content_of(system):
        return {frozenset(system.names_of(each)) for each in minimal_sets(system)}

    sets, delimiter = family(rng, names), rng.choice([",", ", ", ";", "\t"])
    rows = list(map(delimiter.join, sets))
    return Sample(rows, set(map(frozenset, sets)), system_reader("cuts", content_of))


def of_links(rng, names):
    def content_of(system):
        graph = system.structure
        return [(graph.nodes[link.tail], graph.nodes[link.head]) for link in graph.links]

    nodes, delimiter = rng.sample(names, 5), rng.choice([",", ", ", ";", "\t"])
    links = [*pairwise(nodes), (nodes[0], nodes[2]), (nodes[1], nodes[4])]
    rng.shuffle(links)
    read = system_reader("edges", content_of, terminals=[nodes[0], nodes[4]])
    return Sample(list(map(delimiter.join, links)), links, read)


def of_probabilities(rng, names):
    def read(text, literal):
        said = Diagnostics()
        return parse_probabilities(text, system, "q", said, literal=literal), said.warnings

    system, delimiter = sv.from_sets(family(rng, names), "cuts"), rng.choice(",;\t")
    values = {
        name: f"0.0{rng.randint(1, 9)}" for name in rng.sample(system.names, len(system.names))
    }
    rows = list(map(delimiter.join, values.items()))
    return Sample(rows, {name: Fraction(value) for name, value in values.items()}, read)


def quoted(name):
    return name if name.replace(" ", "a").isalpha() else f'"{name}"'


def of_terms(rng, names):
    def read(text, literal):
        table = parse_printed(text, system, literal=literal)
        table = table if isinstance(table, sv.Table) else as_table(table, system)
        return [(term.true, term.false) for term in table.form.terms], table.warnings

    system = sv.from_sets(family(rng, names))
    everything = (1 << len(system.names)) - 1
    sets = minimal_sets(system)
    terms = [
        (each, rng.getrandbits(6) & everything & ~each if i else 0) for i, each in enumerate(sets)
    ]
    rows = [
        " ".join(
            [
                *map(quoted, system.names_of(true)),
                *(f"~{quoted(x)}" for x in system.names_of(false)),
            ]
        )
        for true, false in terms
    ]
    return Sample(rows, terms, read)


def of_formula(rng, names):
    def read(text, literal):
        printed = parse_printed(text, system, notation="formula", literal=literal)
        return printed.equations[-1].meaning.formula.value(point), printed.warnings

    system = sv.from_sets(family(rng, names))
    point = [Fraction(1, i + 2) for i in range(len(system.names))]
    products = [system.names_of(each) for each in minimal_sets(system)]
    value = sum(math.prod(point[system.names.index(x)] for x in each) for each in products)
    return Sample([" * ".join(map(quoted, each)) for each in products], value, read)


READERS = [of_sets, of_links, of_probabilities, of_terms, of_formula]


def outcome(sample, rows, literal=False):
    try:
        content, warnings = sample.read("\n".join(rows) + "\n", literal)
    except sv.InputError:
        return "refused"
    return ("right" if content == sample.content else "misread") + (", warns" if warnings else "")


def samples(reader, names, rounds=ROUNDS):
    rng = random.Random(reader.__name__)
    return [reader(rng, pool(names)) for _ in range(rounds)]


@pytest.mark.parametrize("reader", READERS)
def test_awkward_names_read_back_or_warn_and_always_read_back_literally(reader):
    for sample in samples(reader, AWKWARD):
        assert outcome(sample, sample.rows) != "misread", sample.rows
        assert outcome(sample, sample.rows, literal=True) == "right", sample.rows


@pytest.mark.parametrize("reader", READERS)
def test_everyday_names_read_back_and_seldom_warn(reader):
    found = [outcome(sample, sample.rows) for sample in samples(reader, EVERYDAY)]
    assert set(found) <= {"right", "right, warns"}
    assert found.count("right, warns") < 0.03 * len(found)


TITLES = [
    *(
        "Report for the bridge",
        "Table 2: Results",
        "TABLE I",
        "Results:",
        "Project: Demo",
        "Page 1 of 1",
    ),
    *("Homework 3, Problem 2", "Exported on 2024-05-01", "Analysis of the plant", "Demo\n====="),
    *("Example 2", "Figure 3.1", "# anything", "Appendix B", "Summary", "Date: 2024-05-01"),
]
FOOTERS = [
    *("Page 1 of 1", "END", "End of report", "-----", "- 3 -", "Generated by Tool 2.1", "Page 2"),
    *("Source: Smith 1990", "Note: values are rounded", "Table 2: Results", "Checked by JS"),
]
LABELS = ["{}. ", "{}: ", "({}) ", "{}) ", "[{}] ", "• ", "No. {}: "]
CAPTIONS = {
    **{f"title {x}": lambda rows, x=x: [x, *rows] for x in TITLES},
    **{f"footer {x}": lambda rows, x=x: [*rows, x] for x in FOOTERS},
    **{
        f"label {x}": lambda rows, x=x: [x.format(i) + row for i, row in enumerate(rows, 1)]
        for x in LABELS
    },
}


@pytest.mark.parametrize("caption", CAPTIONS)
def test_a_title_footer_or_label_is_left_out_by_every_reader(caption):
    for reader in READERS:
        for names in ("a,b,c,d,e,f", "x1,x2,x3,x4,x5,x6", "Pump,Valve,Fan,Motor,Tank,Relay"):
            for sample in samples(reader, names, 3):
                rows = CAPTIONS[caption](sample.rows)
                assert outcome(sample, rows) == outcome(sample, sample.rows) == "right", rows


def test_each_pattern_is_found_in_its_examples():
    for module in pkgutil.walk_packages(formats.__path__, f"{formats.__name__}."):
        importlib.import_module(module.name)
    assert len(EXAMPLES) > 100 and all(examples for _, examples in EXAMPLES)
    assert [(p.pattern, x) for p, examples in EXAMPLES for x in examples if not p.search(x)] == []
