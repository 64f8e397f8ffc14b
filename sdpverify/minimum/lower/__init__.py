"""Lower bounds on the number of terms, and the certificates that state them.

Most come from the set-partition programme, which covers each true state exactly once by the fewest
terms. Its dual values are ``weights`` on states. ``dense_lp`` solves it for a few components, and
``minor_lp``, driven by ``minor_rounds``, for more. Both use ``symmetry``; ``dense_pricing`` and
``candidates`` search for what to add to them. ``minors`` adds up the bounds of small pieces of a
larger system, and ``branch_and_bound`` closes a small gap. GSDP has ``domination`` and
``read_once``.
"""
