"""Programs for all-terminal and K-terminal reliability, with bugs such as real ones have."""

import sys


def factoring(links, terminals, p, bug=None):
    """Moskowitz's factoring theorem, with parallel and series reductions."""
    return _solved([({*link}, p[i]) for i, link in enumerate(links, 1)], set(terminals), bug)


def _solved(links, terminals, bug):
    if len(terminals) == 1:
        return 1.0
    merged = {}
    for ends, p in links:
        if len(ends) == 2:
            other = 0 if bug == "matrix" else merged.get(frozenset(ends), 0)
            merged[frozenset(ends)] = other + p * (1 - other)
    links = list(merged.items())
    at = {node: [link for link in links if node in link[0]] for node in terminals.union(*merged)}
    if not all(at[node] for node in terminals):
        return 0.0
    for node, own in at.items():
        if len(own) == 2 and (node not in terminals or (bug == "series" and len(terminals) > 2)):
            (one, p), (other, q) = own
            rest = [link for link in links if link not in own]
            return _solved([*rest, (one ^ other, p * q)], terminals - {node}, bug)
    ends, p = pivot = min((at[node] for node in sorted(terminals)), key=len)[0]
    (kept, lost), rest = sorted(ends), [link for link in links if link != pivot]
    joined = [({kept if node == lost else node for node in each}, q) for each, q in rest]
    after = {kept if t == lost else t for t in terminals}
    return p * _solved(joined, after, bug) + (1 - p) * _solved(rest, terminals, bug)


def loses_parallel_links(links, terminals, p):
    return factoring(links, terminals, p, "matrix")


def reduces_through_a_terminal(links, terminals, p):
    return factoring(links, terminals, p, "series")


def multiplies_pairs(links, terminals, p):
    value = 1.0
    for other in terminals[1:]:
        value *= factoring(links, [terminals[0], other], p)
    return value


def joins_every_node(links, terminals, p):
    return factoring(links, {node for link in links for node in link}, p)


def takes_any_n_less_one_links(links, terminals):
    from itertools import combinations

    chosen = combinations(range(1, len(links) + 1), len(terminals) - 1)
    return [tree for tree in chosen if {n for i in tree for n in links[i - 1]} == set(terminals)]


if __name__ == "__main__":
    graph, chances = sys.stdin.read().split("\n\n")
    terminals, *links = (list(map(int, line.split())) for line in graph.splitlines())
    p = {int(name): float(value) for name, value in map(str.split, chances.splitlines())}
    print(globals()[sys.argv[1]](links, terminals, p))
