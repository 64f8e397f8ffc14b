"""Locks, "A minimizing algorithm for sum of disjoint products" (1987).

We have it only as Balan and Traldi (2003, Sections III and IV) describe it: sets of one size in
lexicographic order, and negation with absorption. The pivot rule that makes the negating terms
disjoint is ours (see ``pivoting``), so counts can differ from the published ones.
"""

from sdpverify.model.algorithm import Algorithm

ALGORITHM = Algorithm(
    "locks",
    "svi",
    "Locks 1987, as later papers describe it",
    order="size+lexicographic",
    negation="pivot-svi",
)
