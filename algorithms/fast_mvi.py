"""``fast-mvi``: our generator for long path lists.

It owes its speed to ``remainders``, which handles all earlier sets a column at a time, and to
``pivoting``, which negates each recurring part of a remainder once. The Hamming order within a
size lets more names be negated as groups than the lexicographic one does.
"""

from sdpverify.model.algorithm import Algorithm

ALGORITHM = Algorithm(
    "fast-mvi",
    "mvi",
    "Ours: column-wise remainders, memoised grouped pivoting",
    order="size+hamming",
    negation="pivot-mvi",
)
