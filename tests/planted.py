"""Algorithms with the kinds of bug that real ones have. ``BUGS`` says how to fuzz each."""

import math
import os
import sys
import time


def _split(term, earlier):
    if any(-member in term for member in earlier):
        return [term]
    undecided = [member for member in earlier if member not in term]
    return [[*term, *undecided[:place], -member] for place, member in enumerate(undecided)]


def right(sets, split=_split, window=None):
    terms = []
    for count, members in enumerate(sets):
        pieces = [list(members)]
        for earlier in sets[max(0, count - window) if window else 0 : count]:
            pieces = [part for piece in pieces for part in split(piece, earlier)]
        terms += pieces
    return terms


def right_probability(sets, p):
    return sum(math.prod(p[i] if i > 0 else 1 - p[-i] for i in term) for term in right(sets))


def chatty(sets):
    print("working on", sets)
    os.write(1, b"{not json")
    return [" ".join(str(i).replace("-", "~") for i in term) for term in right(sets)]


def only_the_previous_set(sets):
    return right(sets, window=1)


def forgets_the_prefix(sets):
    return right(
        sets, lambda t, e: [part if part is t else [*t, part[-1]] for part in _split(t, e)]
    )


def drops_the_last_piece(sets):
    return right(sets, lambda term, earlier: _split(term, earlier)[:2])


def skips_sets_that_share_nothing(sets):
    return right(sets, lambda t, e: _split(t, e) if set(map(abs, t)) & set(e) else [t])


def overlapping_complements(sets):
    return [[*s, *([i for i in e if i not in s] for e in sets[:n])] for n, s in enumerate(sets)]


def trusts_sorted_members(sets):
    def split(term, earlier):
        return _split(term, earlier[:-1] if earlier[0] > earlier[-1] else earlier)

    return right(sets, split)


def loses_a_lone_set(sets):
    return right(sets) if len(sets) > 1 else []


def shares_a_list(sets):
    def split(term, earlier):
        pieces = _split(term, earlier)
        return pieces[-1:] * len(pieces)

    return right(sets, split)


def labels_in_a_byte(sets):
    return right([[member % 256 for member in members] for members in sets])


def labels_as_digits(sets):
    return right([[int(digit) for digit in "".join(map(str, members))] for members in sets])


def masks_of_64_bits(sets):
    rank = {label: i for i, label in enumerate(sorted({m for members in sets for m in members}))}
    return right(sets, lambda term, earlier: _split(term, [m for m in earlier if rank[m] < 64]))


def stops_at_100_sets(sets):
    return right(sets[:100])


def duplicates_count_twice(sets):
    return right(sets) + [members for n, members in enumerate(sets) if members in sets[:n]]


def keeps_a_true_name_in_a_group(sets):
    """Gives 2 3 5 ~1 ~4 ~(2 6) among its terms for {1,2},{2,4},{2,6},{3,5}."""

    def split(term, earlier):
        groups = [factor for factor in term if isinstance(factor, list)]
        undecided = [member for member in earlier if member not in term]
        if any(-m in term for m in earlier) or any(set(g) <= set(earlier) for g in groups):
            return [term]
        if groups or len(undecided) != 1:
            for group in groups:  # Back to single names, which _split can handle.
                rest = [factor for factor in term if factor != group]
                return [part for piece in _split(rest, group) for part in split(piece, earlier)]
            return _split(term, earlier)
        stale = len(earlier) > 1 and sum(factor < 0 for factor in term) > 1
        return [[*term, list(earlier) if stale else -undecided[0]]]

    return right(sets, split)


def takes_meeting_for_absorbing(sets, p):
    """Gives 0.9081 for 0.9891 on {1,2},{2,4},{3}."""

    def split(term, earlier):
        return [] if min(term) > 0 and set(term) & set(earlier) else _split(term, earlier)

    terms = right(sets, split)
    return sum(math.prod(p[i] if i > 0 else 1 - p[-i] for i in term) for term in terms)


def independent_sets(sets, p):
    return 1 - math.prod(1 - math.prod(p[i] for i in members) for members in sets)


def one_probability_for_all(sets, p):
    return right_probability(sets, dict.fromkeys(p, p[min(p)]))


def rounds_small_terms_away(sets, p):
    return round(right_probability(sets, p), 14)


def crashes_on_singletons(sets):
    return right(sorted(sets, key=lambda members: members[1]))


def exits_on_three_sets(sets):
    return right(sets) if len(sets) < 3 else os._exit(3)


def hangs_on_disjoint_sets(sets):
    while len(sets) > 1 and not set(sets[0]) & set(sets[1]):
        time.sleep(1)
    return right(sets)


def fills_the_memory(sets):
    hoard = []
    while len(sets) > 1:
        hoard.append(b"x" * 10**7)
        time.sleep(0.002)
    return right(sets)


_REMEMBERED = {}


def caches_by_length(sets):
    return _REMEMBERED.setdefault(len(sets), right(sets))


WRONG = ("overlap", "missing", "unsound", "malformed")
BY_PROBABILITY = {"returns": "probability"}
BUGS = {
    "only_the_previous_set": (WRONG, {}),
    "forgets_the_prefix": (WRONG, {}),
    "drops_the_last_piece": (WRONG, {}),
    "skips_sets_that_share_nothing": (WRONG, {}),
    "overlapping_complements": (WRONG, {}),
    "trusts_sorted_members": (WRONG, {}),
    "loses_a_lone_set": (WRONG, {}),
    "shares_a_list": (WRONG, {}),
    "labels_in_a_byte": (WRONG, {}),
    "labels_as_digits": (WRONG, {}),
    "masks_of_64_bits": (WRONG, {}),
    "stops_at_100_sets": (WRONG, {}),
    "duplicates_count_twice": (WRONG, {"non_minimal": True}),
    "keeps_a_true_name_in_a_group": (WRONG, {}),
    "takes_meeting_for_absorbing": (("probability",), BY_PROBABILITY),
    "independent_sets": (("probability",), BY_PROBABILITY),
    "one_probability_for_all": (("probability",), BY_PROBABILITY),
    "rounds_small_terms_away": (("probability",), BY_PROBABILITY),
    "crashes_on_singletons": (("crash",), {}),
    "exits_on_three_sets": (("crash",), {}),
    "hangs_on_disjoint_sets": (("hang",), {}),
    "fills_the_memory": (("memory",), {}),
}

if __name__ == "__main__":
    for term in globals()[sys.argv[1]]([list(map(int, line.split())) for line in sys.stdin]):
        print(*term)
