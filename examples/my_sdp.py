"""Two small algorithms to try the fuzzer on, and an order. None needs to import sdpverify."""


def right(sets: list[list[int]]) -> list[list[int]]:
    """Each set, split until it contradicts every earlier one."""
    terms = []
    for count, members in enumerate(sets):
        pieces = [list(members)]
        for earlier in sets[:count]:
            pieces = [part for piece in pieces for part in _split(piece, earlier)]
        terms += pieces
    return terms


def _split(term: list[int], earlier: list[int]) -> list[list[int]]:
    if any(-member in term for member in earlier):
        return [term]
    undecided = [member for member in earlier if member not in term]
    return [[*term, *undecided[:place], -member] for place, member in enumerate(undecided)]


def wrong(sets: list[list[int]]) -> list[list[int | list[int]]]:
    """A common mistake: the complements may overlap, yet each is negated as if independent."""
    return [
        [
            *members,
            *([other for other in earlier if other not in members] for earlier in sets[:count]),
        ]
        for count, members in enumerate(sets)
    ]


def order(sets: list[list[int]]) -> list[list[int]]:
    """For --order: the smallest sets first, and among those the highest numbers."""
    return sorted(sets, key=lambda members: (len(members), -sum(members)))
