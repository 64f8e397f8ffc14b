"""Orders and negations as an author would write them, right and wrong."""

import itertools
import random
import time
from collections import Counter


def by_size(sets):
    return sorted(sets, key=lambda members: (len(members), members))


def in_other_types(sets):
    return (frozenset(members) for members in by_size(sets))


def shuffled(sets, seed):
    return random.Random(seed).sample(sets, len(sets))


def loses_ties(sets):
    return list({len(members): members for members in sets}.values())


def repeats_the_first(sets):
    return [*sets, sets[0]]


def changes_its_input(sets):
    sets[0].pop()
    return sets


def sorts_in_place(sets):
    sets.sort()


def gives_positions(sets):
    return list(range(len(sets)))


def hangs(sets):
    time.sleep(600)


def pivot(remainders):
    if [] in remainders or not remainders:
        return [] if remainders else [[]]
    ((name, _),) = Counter(itertools.chain(*remainders)).most_common(1)
    if_false = pivot([each for each in remainders if name not in each])
    if_true = pivot([[other for other in each if other != name] for each in remainders])
    return [[-name, *term] for term in if_false] + [[name, *term] for term in if_true]


def groups_if_apart(remainders):
    names = list(itertools.chain(*remainders))
    return [remainders] if len(set(names)) == len(names) else pivot(remainders)


def as_text(remainders):
    return " + ".join(" ".join(f"{x}".replace("-", "~") for x in t) for t in pivot(remainders))


def overlapping(remainders):
    return [[-name for name in set(choice)] for choice in itertools.product(*remainders)]


def forgets_the_third(remainders):
    return pivot(remainders[:2] + remainders[3:])


def drops_a_term(remainders):
    return pivot(remainders)[:2]
