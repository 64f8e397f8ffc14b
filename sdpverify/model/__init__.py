"""Systems, terms and probabilities: the data that every other package shares.

A ``system`` keeps its structure: a family of sets, a graph from ``networks``, or ``gates``.
``terms`` has terms and forms, ``formula`` a printed formula, and ``probability`` exact arithmetic.
Sets of components are ``bits``, or for a user's function ``numbered_sets``. ``algorithm`` is what
an algorithm has to provide.

The oracle may not use the modules that transform a system: ``minimal_sets``, ``graph_sets``,
``set_counts``, ``families``, ``contraction``, ``modules``, ``gate_reduction``, ``reduction``,
``remainders`` and ``restriction``.
"""
