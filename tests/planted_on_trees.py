"""Programs that take a fault tree or a block diagram, with the kinds of bug that real ones have."""

import math
import sys
from itertools import chain, combinations, product


def absorbed(sets):
    distinct = set(map(frozenset, sets))
    return [sorted(each) for each in distinct if not any(other < each for other in distinct)]


def expanded(gates, item, tidy=absorbed):
    if item not in gates:
        return [[item]]
    kind, inputs = gates[item]
    votes = {"or": 1, "and": len(inputs)}.get(kind, kind)
    below = [expanded(gates, each, tidy) for each in inputs]
    choices = (sets for chosen in combinations(below, votes) for sets in product(*chosen))
    return tidy([list(set(chain(*sets))) for sets in choices])


def cuts(gates, top):
    return expanded(gates, top)


def never_absorbs(gates, top):
    return expanded(gates, top, list)


def expands_a_shared_gate_once(gates, top):
    seen, pruned = set(), {}
    for name, (kind, inputs) in gates.items():
        pruned[name] = (kind, [each for each in inputs if each not in seen] or inputs)
        seen.update(each for each in inputs if each in gates)
    return cuts(pruned, top)


def takes_a_vote_for_and(gates, top):
    return cuts({n: ("or" if k == "or" else "and", own) for n, (k, own) in gates.items()}, top)


def takes_the_first_gate_for_the_top(gates, top):
    return cuts(gates, next(iter(gates)))


def paths(gates, top):
    dual = {n: ({"or": "and", "and": "or"}[kind], own) for n, (kind, own) in gates.items()}
    return cuts(dual, top)


def of_sets(sets, p):
    from planted import right

    return sum(math.prod(p[i] if i > 0 else 1 - p[-i] for i in term) for term in right(sets))


def probability(gates, top, p):
    return of_sets(cuts(gates, top), p)


def reliability(gates, top, p):
    return 1 - probability(gates, top, p)


def takes_inputs_for_independent(gates, top, p):
    if top not in gates:
        return p[top]
    own = [takes_inputs_for_independent(gates, each, p) for each in gates[top][1]]
    return math.prod(own) if gates[top][0] == "and" else 1 - math.prod(1 - each for each in own)


def node_paths(links, s, t, seen=()):
    if s == t:
        return [list(seen[1:])]
    onward = {head for tail, head in links if tail == s and head not in (*seen, s)}
    return absorbed(path for head in onward for path in node_paths(links, head, t, (*seen, s)))


def cuts_of_sets(sets):
    gates = {f"p{i}": ("or", members) for i, members in enumerate(sets)}
    found = [[]]
    for name in gates:
        found = absorbed([*cut, member] for cut in found for member in gates[name][1])
    return found


def node_cuts(links, s, t):
    return cuts_of_sets(node_paths(links, s, t))


def ignores_directions(links, s, t):
    return node_paths([*links, *(link[::-1] for link in links)], s, t)


def loops_on_a_cycle(links, s, t, depth=0):
    assert depth < 200, "a cycle"
    for tail, head in links if s != t else ():
        if tail == s:
            loops_on_a_cycle(set(links), head, t, depth + 1)
    return node_paths(links, s, t) if not depth else None


def terms_of_cuts(sets):
    from planted import right

    return right(cuts_of_sets(sets))


def terms_of_failure(sets):
    return [[-literal for literal in term] for term in terms_of_cuts(sets)]


def declines_barely(sets):
    from sdpverify import NotApplicable

    raise NotApplicable


if __name__ == "__main__":
    (top,), *rows = ([int(x) if x.isdigit() else x for x in line.split()] for line in sys.stdin)
    print(globals()[sys.argv[1]]({name: (kind, own) for name, kind, *own in rows}, top))


def takes_the_name_top_for_the_top(gates, top):
    return cuts(gates, "top" if "top" in gates else top)


def takes_every_root_for_a_source(links, s, t):
    roots = {u for u, _ in links} - {v for _, v in links} - {s, t}
    return node_paths([*links, *((s, root) for root in roots)], s, t)
