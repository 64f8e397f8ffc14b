"""Reads monotone Boolean expressions: one formula, or an equation for each gate.

A gate is written with operators, as in ``A + B``, or as a call: ``OR(A, B)``, ``2oo3(A, B, C)``.
A block diagram has ``series(A, B)`` and ``parallel(A, B)``. A bracket that holds no operator
belongs to the name before it, as in ``up[0]`` or ``Pump (standby)``.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from sdpverify.errors import InputError, excerpt
from sdpverify.model.gates import GateDefinition
from sdpverify.model.system import Sense

from .. import boolean
from ..diagnostics import some
from ..files import located
from ..text.cells import Row, unquoted
from ..text.labels import split_label
from ..text.lines import Line
from ..text.patterns import LETTER, QUOTED, SHORT_NAME, pattern
from .context import WEAK_SET_LABEL, Context, Listing
from .members import AND, is_several_names, letters_apart, letters_of

_OR = pattern(rf"\|\||[+{boolean.OR_SIGNS}]|(?<![^\s)])(?:OR|or|Or)(?![^\s(])", "a+b", "a OR b")
_AND = pattern(rf"{AND}|(?<![^\s)])(?:AND|and|And)(?![^\s(])|(?<=\))\.|\.(?=\()", "(a)AND(b)")
_SPACED_OR = pattern(rf"[\s)](?:{_OR.pattern})(?:[\s(]|$)", "a + b")
_VOTES = pattern(r"(?i)(\d+)[ _-]?(?:oo|/|of|out[ _-]?of)[ _-]?(\d+)", "2oo3", "2-out-of-3")
_BLOCKS = {"series": "and", "parallel": "or"}
_NON_COHERENT = ("not", "xor", "nand", "nor")
GATE_WORD = pattern(
    r"and|or|not|xor|nand|nor|series|parallel|"
    r"(?:at[ _-]?least|vot(?:e|ing)|k[ _-]?(?:of|oo|/|out[ _-]?of)[ _-]?n)[ _]?\d*|"
    + _VOTES.pattern.removeprefix("(?i)"),
    *("or", "atleast", "kofn", "2/3"),
)
GATE_CALL = pattern(rf"(?:^|(?<=[(,:=+*&|]))\s*(?P<gate>(?i:{GATE_WORD.pattern}))\s*\(", "a + OR(")
_TOKEN = pattern(
    rf"""(?x) \s* (?: (?P<or> {_OR.pattern} ) | (?P<and> {_AND.pattern} )
        | (?P<open> [(\[] ) | (?P<close> [)\]] ) | (?P<quoted> {QUOTED} )
        | (?P<name> (?: (?!{_OR.pattern}|{_AND.pattern}) [^\s()\[\],;="] )+ )
        | (?P<other> \S ) )""",
    "a",
)
_INDEX = pattern(r" ?[(\[](?:'[^']*'|\"[^\"]*\"|\w[\w .#-]*)[)\]]", "[0]", " (standby)")
_OPERATORS = {"or": boolean.OR, "and": boolean.AND, "open": boolean.OPEN, "close": boolean.CLOSE}
_MAY_BE_ONE = pattern(r"(?im)[+|∨∪]|\bor\b|[*&·∧] *$|\).*\(.*\bAND\b", "a + b", "(a b)(c AND d)")
_MAY_CALL = pattern(rf"(?i)\b(?:{GATE_WORD.pattern}) ?\(", "atleast(")
_IN_NO_EXPRESSION = pattern(r"[,;=]|(?<!_)\{|^\s*\|", "a, b", "| a |")
_DEFINES = pattern(
    rf"\s*({LETTER}[\w .-]{{0,60}}?)(?:\([\w, ]*\))?\s*(?::?=|:(?=\s))\s*", "TOP = ", "f(x) := "
)
_ENDS_IN_OPERATOR = pattern(rf"(?:{_OR.pattern}|{_AND.pattern})\s*$", "a +")
_STARTS_WITH_OPERATOR = pattern(rf"\s*(?:{_OR.pattern}|&|∧|AND\b)", "+ b")
_PLUSES_ONLY = pattern(r"[^\s+]+(\s*\+\s*[^\s+]+)*", "a + b")


class Node(NamedTuple):
    """A gate: "and", "or", or the k of a k-out-of-n vote. A leaf is a Row, the AND of its names."""

    kind: str | int
    inputs: list[Node | Row]


class Statement(NamedTuple):
    line: int
    name: str | None
    text: str


def _refuse_complement(_: object) -> Node | Row:
    raise InputError("it has a complement, but a system must be monotone")


def gate_of(sense: Sense, word: str, inputs: list[Node | Row], line: int | None = None) -> Node:
    """The gate that a word such as ``OR``, ``+``, ``2oo3`` or ``atleast`` stands for."""
    word = re.sub("[ _-]?gate$", "", word.lower())
    if word in _BLOCKS and sense == "cuts":
        raise InputError(f"{word} describes how a system works; give --as paths", line=line)
    word = _BLOCKS.get(word, word)
    if word in ("and", "*", "or", "+"):
        return Node("and" if word in ("and", "*") else "or", inputs)
    if word in _NON_COHERENT:
        cause = f"{word.upper()} makes a tree non-coherent, which is not supported"
        raise InputError(cause, line=line)
    numbers = re.findall(r"\d+", word)
    if not numbers and isinstance(first := inputs[0], Row) and first.cells[0].isdecimal():
        numbers, inputs = [first.cells.pop()], inputs[1:]
    if (
        not numbers
        or not 0 < int(numbers[0][:9]) <= len(inputs)
        or numbers[1:] not in ([], [str(len(inputs))])
    ):
        cause = f"{word} has {len(inputs)} inputs, which does not fit; write atleast(2, A, B, C)"
        raise InputError(f"{cause} or 2oo3(A, B, C)", line=line)
    return Node(int(numbers[0]), inputs)


_TREES = boolean.Algebra[Node | Row](
    lambda inputs: Node("and", inputs),
    lambda inputs: Node("or", inputs),
    _refuse_complement,
)


def expression(lines: list[Line], context: Context) -> Listing | None:
    whole = "\n".join(line.text for line in lines)
    if not (_MAY_BE_ONE.search(whole) or _MAY_CALL.search(whole) or _uses_a_definition(whole)):
        return None
    statements = _statements(lines)
    texts = [statement.text for statement in statements]
    has_calls = any(map(GATE_CALL.search, texts))
    has_and, is_spaced = (has_calls or any(map(sign.search, texts)) for sign in (_AND, _SPACED_OR))
    if not has_calls and _is_a_list(statements, has_and, is_spaced, context):
        return None
    try:
        tokens = [_tokens(statement, has_and, has_calls) for statement in statements]
        trees = [_tree(s.line, x, context.sense) for s, x in zip(statements, tokens, strict=True)]
    except InputError:
        if is_spaced:
            raise
        return None
    leaves = [token for own in tokens for token in own if isinstance(token, Row) and token.cells]
    for leaf, names in zip(leaves, _names_in(leaves, has_and, context), strict=True):
        leaf.cells[:] = names
    return _sets_or_gates(statements, trees, leaves, context)


def _uses_a_definition(text: str) -> bool:
    """Whether a name before an ``=`` comes again on another line. ``P1`` may just label a set."""
    defined = set(re.findall(rf"(?m)^\s*({LETTER}[\w-]*)\s*:?=", text))
    used = defined and set(re.findall(r"[\w-]+", re.sub(r"(?m)^[^=\n]*=", "", text)))
    return any(not WEAK_SET_LABEL.fullmatch(name) for name in defined & used)


def _sets_or_gates(
    statements: list[Statement], trees: list[Node | Row], leaves: list[Row], context: Context
) -> Listing:
    context.labels += [statements[0].name or ""]
    if _names_only_label(statements, trees, leaves, context) and (
        sets := _products(Node("or", trees))
    ):
        return Listing("a sum of products", sets)
    return gates_listing(statements, trees, leaves, context)


def _is_a_list(
    statements: list[Statement], has_and: bool, is_spaced: bool, context: Context
) -> bool:
    """Whether the lines are a list of sets, though they hold an operator.

    ``is_spaced`` says that an "or" sign has spaces round it, as in ``a + b``.
    """
    if any(_IN_NO_EXPRESSION.search(re.sub(QUOTED, "x", each.text)) for each in statements):
        return True
    if len(statements) < 2 or has_and:
        return False
    if context.trusts_words and not is_spaced:
        return True
    if any(statement.name for statement in statements):
        return False
    _refuse_pluses(statements)
    return True


def _refuse_pluses(statements: list[Statement]) -> None:
    """Refuse several lines like ``a + b``: each could be a sum, or a set with + as delimiter."""
    sums = [statement for statement in statements if "+" in statement.text]
    if sums and all(_PLUSES_ONLY.fullmatch(statement.text) for statement in statements):
        cause = "does + mean 'and' here, or 'or'? Join a set's names with * or spaces"
        raise InputError(cause, line=sums[0].line)


def _statements(lines: list[Line]) -> list[Statement]:
    """The formulas, each with the name it defines. An operator or open bracket continues a line."""
    statements: list[Statement] = []
    pieces: list[list[str]] = []
    depth, is_open = 0, False
    for number, text in lines:
        is_closed = depth + text.count("(") == text.count(")")
        text = text.strip().rstrip(";," if is_closed else "")
        text = text.removesuffix(" .").removesuffix("\\").rstrip()
        text = text[1:-1] if re.fullmatch(QUOTED, text) else text
        if statements and (depth > 0 or is_open or _STARTS_WITH_OPERATOR.match(text)):
            pieces[-1].append(text)
        else:
            if defines := _DEFINES.match(text):
                text = text[defines.end() :]
            elif not text.startswith("("):
                text = split_label(Line(number, text)).line.text
            statements.append(Statement(number, defines[1] if defines else None, ""))
            pieces.append([text])
        depth += text.count("(") - text.count(")")
        is_open = not text or bool(_ENDS_IN_OPERATOR.search(text[-8:]))
    return [s._replace(text=" ".join(own)) for s, own in zip(statements, pieces, strict=True)]


def _tokens(statement: Statement, has_and: bool, has_calls: bool) -> list[str | Node | Row]:
    """The statement's tokens.

    If the file has a sign for "and", words side by side are one name. Otherwise they are a product.
    """
    tokens: list[str | Node | Row] = []
    before = None
    position, source = 0, statement.text
    if has_calls:  # The inputs may stand in a list of their own, as in atleast(2; [A, B, C]).
        source = re.sub(r"\[([^\[\]]*,[^\[\]]*)\]", r"\1", source).replace(";", ",")
    while token := GATE_CALL.match(source, position) or _TOKEN.match(source, position):
        kind, text, position = token.lastgroup, token[0].strip(), token.end()
        index = _INDEX.match(source, position) if kind == "name" and text[0].isalpha() else None
        if index and not _OR.search(index[0]) and not _AND.search(index[0]):
            text, position = _indexed(text, index, has_and, statement.line)
        if kind == "gate":
            tokens.append(boolean.CALL + token["gate"])
        elif kind == "name" and has_calls and source[position:].lstrip().startswith("("):
            cause = f"{excerpt(text)} is no known gate: AND, OR, atleast, or one such as 2oo3"
            raise InputError(cause, line=statement.line)
        elif kind == "name" and text.endswith("'") != text.startswith("'"):
            tokens += [Row(statement.line, [text]), boolean.PRIME]
        elif kind == before == "name" and has_and and isinstance(last := tokens[-1], Row):
            last.cells[0] += f" {text}"
        elif kind in ("name", "quoted"):
            tokens.append(Row(statement.line, [unquoted(text)]))
        else:
            tokens.append(_OPERATORS.get(str(kind), text))
        before = kind
    return tokens


def _indexed(name: str, index: re.Match[str], has_and: bool, line: int) -> tuple[str, int]:
    """The name with the bracket after it, unless that is a product; and where it ends."""
    inner = index[0].strip(" ()[]")
    if " " in inner and not has_and:
        return name, index.start()
    if "(" in index[0] and inner[0].isalpha() and all(map(SHORT_NAME.fullmatch, (name, inner))):
        cause = f"is {excerpt(name + index[0])} a name or a product? Write quotes, or *"
        raise InputError(cause, line=line)
    return name + index[0], index.end()


def _refuse_arithmetic(leaves: list[Row]) -> None:
    """Refuse a minus that subtracts, as in ``a + b - a*b``. In ``P-1`` it is part of a name."""
    names = {"1", *(leaf.cells[0] for leaf in leaves)}
    for number, (word,) in leaves:
        before, minus, after = (part.strip() for part in word.partition("-"))
        is_run = set(letters_of(before)) < set(letters_of(after)) and any(x in after for x in names)
        if minus and ({before, after} <= names or not after or (is_run and word.islower())):
            cause = f"{excerpt(word)} subtracts, but a system is written with 'and' and 'or' alone"
            raise InputError(f"{cause}; if it is a name, give --names words", line=number)


def _tree(line: int, tokens: list[str | Node | Row], sense: Sense) -> Node | Row:
    with located(line=line):
        return boolean.parse_boolean(tokens, _TREES._replace(call=partial(gate_of, sense)))


def _names_in(leaves: list[Row], has_and: bool, context: Context) -> list[list[str]]:
    """The names in each leaf, which may itself be a product: ``AB``, ``x1x4`` or ``A.B``."""
    words = [leaf.cells[0] for leaf in leaves]
    if context.options.names:
        return [[word] if context.trusts_words else letters_of(word) for word in words]
    _refuse_arithmetic(leaves)
    dotted = [word.split(".") for word in words]
    parts = [part for own in dotted for part in own]
    if len(parts) > len(words) and all(SHORT_NAME.fullmatch(p) and not p.isdigit() for p in parts):
        return dotted
    if not has_and:
        return [list(row.cells) for row in letters_apart(leaves, context)]
    names = set(words)
    for number, (word,) in leaves:
        if is_several_names(word, names):
            raise InputError(f"an operator is missing in {excerpt(word)}", line=number)
    return [[word] for word in words]


def _names_only_label(
    statements: list[Statement], trees: list[Node | Row], leaves: list[Row], context: Context
) -> bool:
    """Whether left sides, as in ``C1 = a * b``, are labels of lines to be ORed, and not gates."""
    named = {statement.name for statement in statements if statement.name}
    is_used = any(name in named for leaf in leaves for name in leaf.cells)
    is_numbered = len({re.sub(r"\d", "", name) for name in named}) < 2
    may_be_gates = _has_sums(trees) or context.options.top or not is_numbered
    is_again = len(named) < sum(bool(each.name) for each in statements) and _has_sums(trees)
    return not (is_used or is_again) and (len(named) < 2 or not may_be_gates)


def _has_sums(trees: list[Node | Row]) -> bool:
    return any(isinstance(tree, Node) and tree.kind != "and" for tree in trees)


def gates_listing(
    statements: list[Statement], trees: list[Node | Row], leaves: list[Row], context: Context
) -> Listing:
    used = {name for leaf in leaves for name in leaf.cells}
    named = {s.name: tree for s, tree in zip(statements, trees, strict=True) if s.name}
    if statements[0].text and _names_only_label(statements, trees, leaves, context):
        top, named = Node("or", trees), {}
    elif len(named) < len(statements):
        cause = "each line must define a gate of its own, and none twice, as in G1 = A * B"
        raise InputError(cause, line=statements[0].line)
    else:
        top = Node("or", [Row(0, [_top_gate(list(named), used, statements[0].line, context)])])
    gates: dict[str, GateDefinition] = {}
    for name, tree in (*named.items(), (" top", top)):
        gates[name] = _gate(tree, gates)
    events = [Row(n, [name]) for n, cells in leaves for name in cells if name not in named]
    _check_events(events, named, context)
    return Listing("a Boolean expression", events, gates=gates)


def _check_events(events: list[Row], gates: Collection[str], context: Context) -> None:
    """Warn of an event that looks like a count or like a gate, where most events do not."""

    def stem(name: str) -> str:
        return name.rstrip("0123456789").casefold() if name[-1:].isdigit() else name

    lines = {name: number for number, (name,) in reversed(events)}
    stems = {stem(gate) for gate in gates if gate[-1].isdigit()}
    numbers = [name for name in lines if name.isdigit()]
    like_gates = [name for name in lines if stem(name) in stems]
    for odd, what in ((numbers, "a count or padding"), (like_gates, "a gate that is not defined")):
        if odd and 2 * len(odd) < len(lines):
            cause = f"{excerpt(odd[-1])} was read as an event, but looks like {what}; correct it"
            context.warn_unless_trusted(cause, lines[odd[-1]])


def _top_gate(gates: list[str], used: set[str], line: int, context: Context) -> str:
    wanted = context.options.top
    tops = [name for name in gates if (name == wanted if wanted else name not in used)]
    if len(tops) != 1:
        cause = f"which gate is the top ({some(tops or gates, 8)})? Choose one with --top"
        raise InputError(cause, line=line)
    return tops[0]


def _products(node: Node | Row) -> list[Row] | None:
    """The sets, unless the formula would have to be multiplied out."""
    if isinstance(node, Row):
        return [node]
    parts = [found for each in node.inputs if (found := _products(each)) is not None]
    rows = [row for part in parts for row in part]
    if len(parts) < len(node.inputs) or not rows:
        return None
    if node.kind != "and":
        return rows if node.kind == "or" else None
    names = [name for row in rows for name in row.cells]
    return [Row(rows[0].number, names)] if len(rows) == len(parts) else None


def _gate(node: Node | Row, gates: dict[str, GateDefinition]) -> GateDefinition:
    """The node's definition. Those of the gates below it are added to ``gates``."""
    if isinstance(node, Row):
        return "and", node.cells
    inputs = []
    for each in node.inputs:
        if isinstance(each, Row) and len(each.cells) == 1:
            inputs += each.cells
        else:
            inner = _gate(each, gates)
            inputs.append(f" {len(gates)}")  # No name read from a file starts with a space.
            gates[inputs[-1]] = inner
    return node.kind, inputs
