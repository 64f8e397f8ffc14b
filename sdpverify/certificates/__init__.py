"""Checks a certificate that no disjoint form of a system has fewer than some number of terms.

It uses exact integers, and no code of ``minimize``. ``record`` checks a whole file, and ``check``
its lower bound. An SVI or MVI bound rests on ``weights`` on states, which ``term_sweep`` tests
against all terms, or on ``minor_weights``; and perhaps on ``minors`` or ``branching``. A GSDP bound
rests on ``domination`` or ``read_once``. ``term_lines``, ``packed_terms`` and ``deflated`` read the
parts of a file.
"""
