"""The ``reliability`` command: a system's exact reliability and its importance measures.

``reliability`` is the public function, and ``exact_values`` its work in the worker process.
``by_modules`` computes the probability and its derivatives, from which ``importance`` follows, and
``inclusion_exclusion`` is a cross-check. If the exact value is out of reach, ``fallbacks`` gives
the ``bounds`` instead.

``network_method`` gives most undirected networks to the ``frontier`` method in place of a BDD. For
that, ``link_order`` orders the links, ``sweep`` makes steps of them, and ``partitions`` has the
states and ``word_weights`` their weights.
"""
