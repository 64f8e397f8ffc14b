"""The inner loops of ``minimize``, compiled by Numba. They load only once ``deep_search`` starts.

They share the layout of ``term_arrays``. ``pdhg`` takes steps on a linear programme, to which
``heuristic_pricing`` and ``exact_pricing`` add terms as columns, and ``row_candidates`` states as
rows. ``mvi_annealing`` anneals the terms of an MVI form; SVI shares the kernel of ``search-svi``.
"""
