"""``fast-mvi``: our generator for long path lists.

Two things make it fast. ``remainders`` takes a set's members out of all earlier sets at once, and
``pivoting`` negates each recurring part of the result only once. Sets of one size go in Hamming
order, which lets more names be negated as groups than the lexicographic order does.
"""

from sdpverify.model.algorithm import Algorithm

ALGORITHM = Algorithm(
    "fast-mvi",
    "mvi",
    "Ours: column-wise remainders, memoised grouped pivoting",
    order="size+hamming",
    negation="pivot-mvi",
)
