"""Who may import whom. The judges are independent only for as long as this holds."""

import ast
import graphlib
from functools import cache

import pytest
from support import ROOT


@cache
def imports_of(file):
    return list(_imports_of(file))


def _imports_of(file):
    package = ".".join(file.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package.rsplit(".", node.level - 1)[0] if node.level else ""
            module = ".".join(filter(None, (base, node.module)))
            yield from (f"{module}.{alias.name}" for alias in node.names)


LAYERS = [
    ["errors"],
    ["model"],
    ["oracle", "formats", "registry", "kernels"],
    ["certificates", "jobs"],
    ["catalog", "targets"],
    ["listing"],
    ["minimum", "measures"],
    ["audit", "solver"],
    ["verification", "inventory", "explanation"],
    ["fuzz", "claims"],
    ["reports", "testing"],
]


def test_imports_point_one_way():
    rank = {name: level for level, layer in enumerate(LAYERS) for name in layer}
    for name, level in rank.items():
        files = [
            *(ROOT / "sdpverify" / name).rglob("*.py"),
            *(ROOT / "sdpverify").glob(f"{name}.py"),
        ]
        assert files
        for file in files:
            used = {i.split(".")[1] for i in imports_of(file) if i.startswith("sdpverify.")}
            assert all(rank[other] < level for other in used - {name}), file


def test_the_optimiser_has_layers_and_no_cycle():
    layers = ["bounds", "highs", "kernels", "lower", "upper", "schedule", "records", "commands"]
    files = {
        ".".join(file.relative_to(ROOT).with_suffix("").parts): file
        for file in (ROOT / "sdpverify/minimum").rglob("*.py")
        if file.stem != "__init__"
    }
    uses = {
        module: {
            other for other in files for i in imports_of(file) if f"{i}.".startswith(f"{other}.")
        }
        for module, file in files.items()
    }
    assert sum(map(len, uses.values())) > len(files)
    graphlib.TopologicalSorter(uses).prepare()
    for module, others in uses.items():
        own, *theirs = (layers.index(name.split(".")[2]) for name in (module, *others))
        assert all(layer <= own for layer in theirs), module


@pytest.mark.parametrize("folder", ["sdpverify/oracle", "sdpverify/certificates", "algorithms"])
def test_judges_and_algorithms_share_only_the_model(folder):
    allowed = ("sdpverify.model.", "sdpverify.errors.", folder.replace("/", ".") + ".")
    if folder == "sdpverify/certificates":  # A record's form goes to the oracle.
        allowed += ("sdpverify.oracle.",)
    if folder == "algorithms":
        allowed += ("sdpverify.kernels.",)
    for file in (ROOT / folder).rglob("*.py"):
        for name in imports_of(file):
            assert not name.startswith(("highspy", "numba", "importlib")), file
            assert not name.startswith(("sdpverify", "algorithms")) or name.startswith(allowed), (
                file
            )
            if folder != "algorithms":
                unchecked = (
                    "minimal_sets",
                    "graph_sets",
                    "set_counts",
                    "families",
                    "contraction",
                    "modules",
                    "reduction",
                    "remainders",
                    "restriction",
                    "gate_reduction",
                )
                assert not name.startswith(tuple(f"sdpverify.model.{each}" for each in unchecked))


def test_recheck_takes_its_verdict_from_the_checker_alone():
    module = ast.parse((ROOT / "sdpverify/minimum/commands.py").read_text())
    (child,) = (node for node in module.body if getattr(node, "name", "") == "_recheck")
    imported = [node for node in ast.walk(child) if isinstance(node, ast.ImportFrom)]
    assert all(node.module.startswith("sdpverify.certificates.") for node in imported)
    called = {ast.unparse(node.func) for node in ast.walk(child) if isinstance(node, ast.Call)}
    assert called == {"check_record", "Recheck", "len", "str"}


def reached_from(*modules):
    """The modules of sdpverify that these import, directly or through others, and themselves."""
    reached, waiting = set(), list(modules)
    while waiting:
        module = waiting.pop()
        file = ROOT / f"{module.replace('.', '/')}.py"
        if module not in reached and file.is_file():
            reached.add(module)
            # An import names a module, or something within one.
            waiting += [n for each in imports_of(file) for n in (each, each.rpartition(".")[0])]
    return reached


def test_the_engines_share_nothing_but_their_findings():
    oracle = {f"sdpverify.oracle.{f.stem}" for f in (ROOT / "sdpverify/oracle").glob("[!_]*.py")}
    bdd = reached_from(*(name for name in oracle if ".bdd_" in name))
    sat = reached_from(*(name for name in oracle if ".sat_" in name))
    assert bdd & sat & oracle == {"sdpverify.oracle.faults"}
    neither = {name.rpartition(".")[2] for name in oracle - bdd - sat}
    assert neither == {"check", "identity", "polynomials"}
    for modules, library in ((bdd, "pysat"), (sat, "dd")):
        for module in modules:
            imported = imports_of(ROOT / f"{module.replace('.', '/')}.py")
            assert library not in {name.partition(".")[0] for name in imported}, module


def test_no_test_imports_another():
    for file in (ROOT / "tests").rglob("*.py"):
        assert not [name for name in imports_of(file) if name.startswith("test_")], file


def test_each_module_opens_by_saying_what_it_does():
    for folder in ("sdpverify", "algorithms", "bench"):
        for file in (ROOT / folder).rglob("*.py"):
            assert ast.get_docstring(ast.parse(file.read_text())), file
