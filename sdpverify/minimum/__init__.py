"""The shortest forms that we can find, and certified bounds on the shortest there are.

``commands`` has ``minimize`` and ``recheck``, and ``bounds`` their result. The work is in five
folders, each of which imports only from those above it here:

    kernels/    inner loops, compiled by Numba
    lower/      lower bounds, and the certificates that state them
    upper/      upper bounds: shortening a form
    schedule/   which search runs when, and the checks of all that they find
    records/    the stored certificates and forms

docs/minimum.md has the methods, their sources and proofs. Nothing here is trusted: a bound counts
once ``certificates`` has checked it, and a form once the oracle has. So a constant here decides
only how far a search gets in its time. One whose comment names no source or limit is empirical:
nothing derives it, and the table ``lower_bounds`` of ``make bench`` is the test of a change.
"""
