"""The parts that several algorithms share.

``orders`` sorts the minimal sets. ``remainders`` finds what earlier sets have beyond a later one,
and ``pivoting`` negates those. ``order_annealing`` and ``term_annealing`` serve the searches.
``decomposition``, its subclasses for sets and for gates, and ``size_estimate`` serve
``pivot-gsdp``.
"""
