"""The parts that several algorithms share.

``orders`` sorts the minimal sets. ``pivoting`` negates a set's remainders, which are what earlier
sets have beyond it. ``order_annealing`` and ``term_annealing`` serve the searches.
``decomposition``, its subclasses for sets and for gates, and ``size_estimate`` serve
``pivot-gsdp``.
"""
