import math
import re
from fractions import Fraction

import pytest
from open_psa_samples import (
    AGEING,
    HOUSE,
    LAMBDA,
    SWITCHED,
    A,
    B,
    C,
    common_cause,
    event,
    gate,
    model,
    report,
)
from support import sets_as_text

import sdpverify as sv
from sdpverify.model.minimal_sets import minimal_sets


@pytest.fixture
def load(write):
    return lambda text, **options: sv.load_system(write("x.xml", text), sv.ReadOptions(**options))


def cuts(system):
    assert system.sense == "cuts"
    return sets_as_text(system, minimal_sets(system))


@pytest.mark.parametrize(
    ("definitions", "expected"),
    [
        ([gate("top", f'<atleast min="2">{A}{B}{C}</atleast>')], ["a b", "a c", "b c"]),
        ([gate("top", f"<and><or>{A}{B}</or><or>{A}{C}</or></and>")], ["a", "b c"]),
        ([gate("top", '<event name="g"/>'), gate("g", A)], ["a"]),
        ([gate("top", f'<cardinality min="2" max="2">{A}{B}</cardinality>')], ["a b"]),
        ([gate("top", f'<or><constant value="false"/>{A}</or>')], ["a"]),
        ([SWITCHED, HOUSE], ["a"]),
        ([SWITCHED, '<define-house-event name="h"/>'], ["b"]),
        ([gate("top", A), gate("top", B)], ["b"]),
    ],
)
def test_formulas(load, definitions, expected):
    assert cuts(load(model(*definitions))) == expected


def test_private_names_belong_to_their_component(load):
    parts = [
        f'<define-component name="{name}" role="private">{gate("g", A)}{event("a", "")}'
        "</define-component>"
        for name in ("left", "right")
    ]
    top = gate("top", '<and><gate name="left.g"/><gate name="ft.right.g"/></and>')
    assert cuts(load(model(top, *parts))) == ["ft.left.a ft.right.a"]


def test_the_top_gate_can_be_chosen(load):
    text = model(gate("one", A), gate("two", f"<xor>{A}{B}</xor>"))
    assert cuts(load(text, top="one")) == ["a"]
    with pytest.raises(sv.InputError, match="--top"):
        load(text)


def test_probabilities(load):
    half = '<div><int value="1"/><add><float value="1.5"/><float value=".5"/></add></div>'
    text = model(gate("top", f"<or>{A}{B}</or>"), event("a", AGEING), event("b", half), LAMBDA)
    assert float(load(text).failure["a"]) == pytest.approx(-math.expm1(-0.876), rel=1e-15)
    assert "8760" in load(text).notices[0]
    brief = load(text, mission_time="1e-36").failure
    assert brief == {"a": Fraction(1, 10**40), "b": Fraction(1, 2)}


ENTITY = '<!DOCTYPE opsa-mef [<!ENTITY x "a">]>'
LOOPED = '<define-parameter name="rate"><parameter name="rate"/></define-parameter>'


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        *(
            (
                model(gate("top", f"<{tag}>{A}{B}</{tag}>")),
                2,
                f"<{tag}> makes the tree non-coherent",
            )
            for tag in ("xor", "nand", "nor", "iff", "imply")
        ),
        (model(gate("top", f"<not>{A}</not>")), 2, "<not>"),
        (model(gate("top", f'<atleast min="3">{A}{B}</atleast>')), 2, "<atleast>"),
        (model(gate("top", '<gate name="g"/>')), 2, "'g' is not defined"),
        (model(gate("top", A), common_cause(A, B)), 3, "<define-CCF-group>"),
        (model(gate("top", A), '<include file="other.xml"/>'), 3, "<include>"),
        (model(gate("top", A), event("a", "<Weibull/>")), 3, "<Weibull>"),
        (model(gate("top", A), event("a", '<float value="2"/>')), 3, "between 0 and 1"),
        (model(gate("top", A), event("a", AGEING), LOOPED), 4, "cycle"),
        (model(gate("top", A), event("a", AGEING), LAMBDA.replace("hours-1", "hours")), 3, "units"),
        (model(gate("top", '<gate name="g"/>'), gate("g", '<gate name="g"/>')), 3, "cycle"),
        (model(gate("g", '<gate name="h"/>'), gate("h", '<gate name="g"/>')), 2, "cycle"),
        (model(gate("top", '<basic-event name="&x;"/>'), head=ENTITY), 1, "entities"),
        (
            model(gate("top", '<basic-event name="a&x;"/>'), head='<!DOCTYPE a SYSTEM "a.dtd">'),
            1,
            "entities",
        ),
        (model(gate("top", "<or>" * 5000 + A + "</or>" * 5000)), 2, "nested"),
        (model(gate("top", "<or>")), 2, "well-formed"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_errors_name_the_element(load, text, line, cause):
    with pytest.raises(sv.InputError, match=cause) as raised:
        load(text)
    assert raised.value.line == line


def test_a_long_chain_of_gates(load):
    gates = [gate(f"g{i}", f'<or><gate name="g{i + 1}"/>{A}</or>') for i in range(3000)]
    system = load(model(*gates, gate("g3000", B)))
    assert sv.solve(system, q=0.5).unreliability == Fraction(3, 4)


def test_scram_reports(load):
    products = f"<product>{A}</product><product>{B}{C}</product>"
    system = load(report(products, 2))
    assert (cuts(system), system.failure) == (["a", "b c"], {"a": Fraction(1, 4)})
    with pytest.raises(sv.InputError, match="counts 3"):
        load(report(products, 3))
    with pytest.raises(sv.InputError, match="<not>"):
        load(report(f"<product><not>{A}</not></product>", 1))


def number(value):
    return f'<float value="{value}"/>'


def call(tag, *arguments):
    inner = "".join(x if isinstance(x, str) else number(x) for x in arguments)
    return f"<{tag}>{inner}</{tag}>"


TIME = "<system-mission-time/>"
UNITS = {
    "yearly": ("years-1", 0.5),
    "fits": ("fit", 1000),
    "life": ("years", 2),
    "hour": ("hours", 1),
}
PARAMETERS = [
    f'<define-parameter name="{name}" unit="{unit}">{number(value)}</define-parameter>'
    for name, (unit, value) in UNITS.items()
]
YEARLY, FITS, LIFE, HOUR = (f'<parameter name="{name}"/>' for name in UNITS)


def one_event(expression):
    return model(gate("top", A), event("a", expression), *PARAMETERS)


def exposed(exposure):
    return -math.expm1(-exposure)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (call("exponential", YEARLY, TIME), exposed(0.5)),
        (call("exponential", YEARLY, '<system-mission-time unit="years"/>'), exposed(0.5)),
        (call("exponential", call("mul", 2, YEARLY), "<mission-time/>"), exposed(1)),
        (call("exponential", call("div", YEARLY, 8760), TIME), exposed(0.5 / 8760)),
        (call("periodic-test", 1e-4, 1000, 300, 200), exposed(0.02)),
        (call("periodic-test", 1e-4, 1000, 300, 2500), exposed(0.02)),
        (call("periodic-test", 1e-4, 1000, 300, 2300), exposed(0.1)),
        (call("periodic-test", YEARLY, LIFE, 0, TIME), exposed(0.5)),
        (call("exponential", call("add", YEARLY, FITS), LIFE), exposed(1 + 2 * 8760e-6)),
        (call("exponential", call("div", 1, LIFE), TIME), exposed(0.5)),
        (call("sub", 1, call("exp", call("mul", call("neg", YEARLY), TIME))), exposed(0.5)),
        (call("mul", YEARLY, HOUR), 0.5 / 8760),
        (call("Weibull", LIFE, 3, 0, TIME), exposed(0.5**3)),
        (call("Weibull", 1000, 1.5, 8000, TIME), exposed(0.76**1.5)),
        (call("Weibull", 1000, 1.5, 9000, TIME), 0),
        (call("GLM", 0.1, 1e-3, 4e-3, 100), 0.2 - 0.1 * math.exp(-0.5)),
        (call("GLM", 0.1, 0, 0, 100), 0.1),
        (call("lognormal-deviate", 0.1, 3, 0.95), 0.1),
        (call("uniform-deviate", 0.1, 0.3), 0.2),
        (call("gamma-deviate", 2, 0.1), 0.2),
        (call("beta-deviate", 1, 3), 0.25),
        (call("histogram", 0, call("bin", 1, 0.1), call("bin", 4, 0.5)), 0.4),
        (call("ite", call("lt", LIFE, TIME), 0.1, 0.2), 0.2),
        (call("switch", call("case", call("eq", 1, 2), 0.1), call("sqrt", 0.25)), 0.5),
    ],
    ids=lambda value: str(value)[:30],
)
def test_expressions_and_their_units(load, expression, expected):
    system = load(one_event(expression), dialect="mef", strict=True)
    assert float(system.failure["a"]) == pytest.approx(expected, rel=1e-12)
    assert ("deviate" in expression or "histogram" in expression) == any(
        "at the mean" in notice for notice in system.notices
    )


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        (call("exponential", YEARLY, 2), "no unit"),
        (YEARLY, "unit is that of a rate"),
        (call("exponential", 0.5, '<system-mission-time unit="years"/>'), "no unit"),
    ],
)
def test_unclear_units(load, expression, cause):
    (warning,) = load(one_event(expression), dialect="mef").warnings
    assert cause in warning


@pytest.mark.parametrize(
    ("expression", "by_units", "by_scram"),
    [
        (call("exponential", call("div", YEARLY, 8760), TIME), exposed(0.5 / 8760), exposed(0.5)),
        (call("mul", FITS, 1e-9, TIME), 8760e-15, 8760e-6),
        (call("histogram", 0, call("bin", 0.01, 0.7), call("bin", 0.02, 0.3)), 0.5, 0.008),
    ],
    ids=["yearly", "fit", "histogram"],
)
def test_where_scram_disagrees_the_warning_has_both_values(load, expression, by_units, by_scram):
    (warning,) = load(one_event(expression)).warnings
    shown = map(float, re.findall(r"(?:given|gives) ([\d.e-]+\d)", warning))
    assert list(shown) == pytest.approx([by_units, by_scram], rel=1e-5)
    for dialect, value in (("mef", by_units), ("scram", by_scram)):
        system = load(one_event(expression), dialect=dialect, strict=True)
        assert float(system.failure["a"]) == pytest.approx(value, rel=1e-12)


def test_a_model_in_hours_gets_no_warning(load):
    assert load(model(gate("top", A), event("a", AGEING), LAMBDA)).warnings == ()


@pytest.mark.parametrize(
    "deviate",
    [
        call("uniform-deviate", 0.3, 0.1),
        call("normal-deviate", 0.1, -0.01),
        call("lognormal-deviate", 0, 3, 0.95),
        call("lognormal-deviate", 0.1, 0.5, 0.95),
        call("lognormal-deviate", 0.1, 3, 95),
        call("lognormal-deviate", -3, -1),
        call("gamma-deviate", -2, -0.1),
        call("beta-deviate", 0, 1),
    ],
)
def test_an_impossible_deviate_is_refused(load, deviate):
    with pytest.raises(sv.InputError, match="deviate"):
        load(one_event(deviate))


def test_a_common_cause_group_that_the_tree_does_not_use_is_no_obstacle(load):
    system = load(model(gate("top", A), event("a", number(0.5)), common_cause(B, C)), strict=True)
    assert system.failure == {"a": Fraction(1, 2)}


def test_a_full_path_wins_over_a_nearer_name(load):
    def container(tag, name, *content):
        return f'<define-{tag} name="{name}" role="private">{"".join(content)}</define-{tag}>'

    top = gate("top", '<basic-event name="P.a"/>')
    near = container("fault-tree", "T", top, container("component", "P", event("a", number(0.5))))
    far = container("fault-tree", "P", event("a", number(0.25)))
    assert load(f"<opsa-mef>{near}{far}</opsa-mef>").failure == {"P.a": Fraction(1, 4)}


def test_an_expression_that_we_cannot_evaluate_never_becomes_the_default(load):
    system = load(one_event(call("extern-function", 1)))
    with pytest.raises(sv.InputError, match="no probability"):
        sv.reliability(system)
    assert sv.reliability(system, q=0.25).unreliability == Fraction(1, 4)


def test_a_mission_time_can_carry_its_unit(load):
    text = one_event(call("exponential", YEARLY, '<system-mission-time unit="years"/>'))
    for time in ("2y", "17520 hours"):
        found = load(text, mission_time=time, dialect="mef", strict=True).failure["a"]
        assert float(found) == pytest.approx(exposed(1))
    assert "in years" in load(text, mission_time=2).warnings[0]


def test_a_mission_time_is_converted_to_the_unit_that_the_model_uses(load):
    hourly = load(one_event(call("exponential", 1e-4, TIME)), mission_time="2y", strict=True)
    assert float(hourly.failure["a"]) == pytest.approx(exposed(2 * 0.876))
    yearly = load(one_event(call("exponential", 0.5, '<system-mission-time unit="years"/>')))
    assert float(yearly.failure["a"]) == pytest.approx(exposed(0.5))


def test_an_unknown_expression_costs_only_its_events_and_one_warning(load):
    tested = call("periodic-test", 1e-3, 0.1, 720, 360, TIME)
    top = gate("top", f"<or>{A}{B}{C}</or>")
    system = load(model(top, event("a", tested), event("b", tested), event("c", number(0.5))))
    assert system.failure == {"c": Fraction(1, 2)}
    (warning,) = system.warnings
    assert "2 events (a, b)" in warning


def test_a_private_name_is_hidden_from_inner_containers(load):
    private = f'<define-basic-event name="a" role="private">{number(0.1)}</define-basic-event>'
    inner = f'<define-component name="part">{gate("g", A)}</define-component>'
    text = model(gate("top", f'<and><gate name="g"/>{A}</and>'), private, inner)
    with pytest.raises(sv.InputError, match=r"write 'ft\.a'"):
        load(text)
    public = f"<model-data>{event('a', number(0.5))}</model-data></opsa-mef>"
    assert cuts(load(text.replace("</opsa-mef>", public))) == ["a ft.a"]


def test_a_model_in_several_files(load, write, tmp_path):
    data = write("data.xml", f"<opsa-mef>\n{event('a', number(0.25))}</opsa-mef>")
    included = model(gate("top", A)).replace("</opsa-mef>", '<include file="data.xml"/></opsa-mef>')
    for system in (load(model(gate("top", A)), with_files=[data]), load(included, strict=True)):
        assert system.failure == {"a": Fraction(1, 4)}
        assert system.read_as[1].startswith(f"{data}: ")
    (tmp_path / "inner").mkdir()
    with pytest.raises(sv.InputError, match="outside the model's folder"):
        sv.load_system(write("inner/x.xml", included.replace("data.xml", "../data.xml")))
    with pytest.raises(sv.InputError, match="cycle"):
        load(included.replace("data.xml", "x.xml"))
    write("data.xml", f"<opsa-mef>\n{event('a', number(2))}</opsa-mef>")
    with pytest.raises(sv.InputError, match="between 0 and 1") as raised:
        load(included)
    assert (raised.value.file, raised.value.line) == (str(data), 2)


@pytest.mark.parametrize(
    ("total", "limit", "cause"), [(0.375, 20, None), (0.5, 20, "total 0.5"), (0.375, 2, "order 2")]
)
def test_a_scram_report_is_checked_against_itself(load, total, limit, cause):
    events = "".join(f'<basic-event name="{name}" probability="0.5"/>' for name in "abc")
    warnings = load(
        f"""<report><product-order>{limit}</product-order><importance>{events}</importance>
        <sum-of-products name="top" probability="{total}"><product>{A}{B}</product>
        <product>{A}{C}</product></sum-of-products></report>"""
    ).warnings
    assert [cause in warning for warning in warnings] == [True] * bool(cause)


def tree_with(write, definitions):
    gate = '<define-gate name="TOP"><basic-event name="A"/></define-gate>'
    tree = f'<define-fault-tree name="FT">{gate}{definitions}</define-fault-tree>'
    return write("tree.xml", f"<opsa-mef>{tree}</opsa-mef>")


def test_an_unused_mission_time_or_value_gets_a_warning(write):
    file = tree_with(write, '<define-basic-event name="A" value="0.1"/>')
    warnings = sv.load_system(file, sv.ReadOptions(mission_time=100)).warnings
    assert len(warnings) == 2 and "'value'" in warnings[0] and "--mission-time" in warnings[1]


@pytest.mark.parametrize("member", ['<basic-event name="FT.A"/>', '<event name="A"/>'])
def test_a_common_cause_is_seen_however_its_members_are_written(write, member):
    group = f'<define-CCF-group name="G"><members>{member}</members></define-CCF-group>'
    with pytest.raises(sv.InputError, match="independent"):
        sv.load_system(tree_with(write, group))


def test_a_rate_in_fit_is_per_hour_beside_a_time_with_no_unit(write):
    text = """<opsa-mef><define-fault-tree name="T">
    <define-gate name="top"><or><basic-event name="a"/></or></define-gate>
    <define-parameter name="rate" unit="fit"><float value="1000"/></define-parameter>
    <define-basic-event name="a"><exponential><parameter name="rate"/><float value="100"/>
    </exponential></define-basic-event></define-fault-tree></opsa-mef>"""
    system = sv.load_system(write("x.xml", text), sv.ReadOptions(dialect="mef"))
    assert system.failure["a"] == pytest.approx(9.99950001667e-5) and not system.warnings


@pytest.mark.parametrize(("dialect", "q"), [("mef", 0.5), ("scram", 0.25), (None, 0.5)])
def test_scram_takes_a_dotted_name_from_the_nearest_container(write, dialect, q):
    event = '<define-basic-event name="a" role="private"><float value="{}"/></define-basic-event>'
    text = f"""<opsa-mef><define-fault-tree name="B">{event.format(0.5)}</define-fault-tree>
    <define-fault-tree name="T"><define-component name="B">{event.format(0.25)}</define-component>
    <define-gate name="top"><or><basic-event name="B.a"/></or></define-gate>
    </define-fault-tree></opsa-mef>"""
    system = sv.load_system(write("x.xml", text), sv.ReadOptions(dialect=dialect))
    assert list(system.failure.values()) == [q] and bool(system.warnings) == (dialect is None)
