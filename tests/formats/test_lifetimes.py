"""Probabilities from failure rates, mean times, and symbols such as q1."""

import math
from fractions import Fraction

import pytest

import sdpverify as sv

CUTS = sv.from_sets([["x1"], ["x2"]], "cuts")


@pytest.fixture
def read(write):
    def values(text, meaning="q", **options):
        return sv.read_probabilities(write("values.csv", text), CUTS, meaning, **options)

    return values


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("lambda", "1e-4"),
        ("Failure rate (h⁻¹)", "1e-4"),
        ("Failures per year", "0.876"),
        ("Failure rate (FIT)", "100000"),
        ("FPMH", "100"),
        ("λ (×10⁻⁶/h)", "100"),
        ("Failure rate (per 10^6 h)", "100"),
        ("Failure rate per 1000 hours", "0.1"),
        ("MTTF", "10000"),
        ("Mean time to failure (minutes)", "600000"),
    ],
)
def test_a_rate_in_any_unit(read, heading, value):
    text = f"Event,{heading}\nx1,{value}\nx2,{value}"
    values = read(text, mission_time="1000h")
    assert values["x1"] == pytest.approx(1 - math.exp(-0.1), rel=1e-14) and not values.warnings
    assert read(text, "p", mission_time="1000h")["x1"] == 1 - values["x1"]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("MTTF,MTTR", "990,10"), ("MTTR (h),MTBF (days)", "10,41.25"), ("lambda,mu", "1,99")],
)
def test_a_time_of_repair_gives_the_unavailability(read, headings, cells):
    values = read(f"Event,{headings}\nx1,{cells}\nx2,{cells}")
    assert values["x2"] == Fraction(1, 100) and not values.warnings


def test_repair_within_a_mission(read):
    text = "Event,lambda,mu\nx1,1,3\nx2,1,3"
    values = read(text, mission_time=1)
    assert values["x1"] == pytest.approx((1 - math.exp(-4)) / 4) and values.warnings
    values = read(text, mission_time=1, column="lambda")
    assert values["x1"] == pytest.approx(1 - math.exp(-1)) and not values.warnings


def test_the_rates_of_a_network(write):
    file = write("x.edges", "# terminals: s t\nfrom,to,MTTF,MTTR\ns,t,990,10")
    assert sv.load_system(file).failure == {"e1": Fraction(1, 100)}
    system = sv.load_system(file, sv.ReadOptions(mission_time=990, column="MTTF"))
    assert system.failure["e1"] == pytest.approx(1 - math.exp(-1))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Event,Failure rate (1/yr)\nx1,1\nx2,1", "no unit"),
        ("Rates per year\nEvent,lambda\nx1,1\nx2,1", "another unit"),
        ("Event,lambda,Test interval\nx1,1,720\nx2,1,720", "could change"),
        ("x1 0.1\nx2 0.1", "no use for --mission-time"),
    ],
)
def test_a_doubt_of_units(read, text, cause):
    assert any(cause in warning for warning in read(text, mission_time=2).warnings)


@pytest.mark.parametrize(
    ("heading", "value", "time"),
    [
        ("lambda", "1", None),
        ("MTTR", "1", 5),
        ("Failure rate (1/km/yr)", "1", 5),
        ("Frequency", "1", 5),
        ("MTTF", "0", 5),
        ("MTTF", '"10,000"', 5),
        ("lambda", "-1", 5),
    ],
)
def test_what_settles_no_probability_is_refused(read, heading, value, time):
    with pytest.raises(sv.InputError, match=r"no probability|positive number"):
        read(f"Event,{heading}\nx1,{value}\nx2,{value}", mission_time=time)


@pytest.mark.parametrize(
    "text", ["q1=0.5\nq2=0.25", "q_1=0.5,q_2=0.25", "P(x1) = 0.5\nP(x2) = 25%", "q₁=.5; q₂=.25"]
)
def test_symbols(read, text):
    assert read(text) == {"x1": 0.5, "x2": 0.25}
    with pytest.raises(sv.InputError, match="a probability for -q"):
        read(text, "p")
