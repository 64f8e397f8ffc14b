"""The ``fuzz`` command: searches for a small system on which a target gives a wrong answer.

``request`` is the public function, and ``report`` its result. A ``plan`` draws ``cases`` from the
``set_shapes``, ``graph_shapes`` and ``tree_shapes``; a shape is a named kind of random system, and
``networks`` has the types of a graph.
``search`` runs the cases in ``rounds``, each of which is one job. There the ``harness`` calls the
target, and ``verdicts`` has the oracle judge the answer against the ``contract``.

A failure goes to ``shrinking``, which tries ``simpler_cases`` and ``simpler_trees``, and is saved
by ``counterexamples``. ``worst_case`` is the search of ``--furthest``. ``strategies`` offers the
shapes to Hypothesis.
"""
