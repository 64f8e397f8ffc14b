"""Lower bounds on the number of terms, and the certificates that state them.

Most come from the set-partition programme, which covers each true state exactly once by the fewest
terms. Its dual values are ``weights`` on states. ``dense_lp`` solves it for a few components, and
``sparse_lp``, driven by ``sparse_rounds``, for more. Both use ``symmetry``, and each has a module
for its pricing, the search for terms to add. ``minors`` adds up the bounds of small pieces of a
larger system, and ``branch_and_bound`` closes a small gap that the programme leaves. ``read_once``
serves GSDP.
"""
