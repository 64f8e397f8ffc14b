"""Reads and writes lists of minimal paths or cuts, and reads fault trees typed as text.

``reading`` picks the layout: ``lines``, ``lists``, ``columns`` under a ``header``, an ``incidence``
matrix, ``expressions`` or ``gate_tables``. They share the types in ``context``. ``headings`` says
what a column holds, and ``members`` turns cells into names. ``checks`` then warns of a likely
misreading. ``as_written`` reads a list for ``sets --check``, and ``writing`` writes one.
"""
