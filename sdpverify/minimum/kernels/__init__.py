"""The inner loops of ``minimize``, compiled by Numba. They load only once ``deep_search`` starts.

They share the layouts of ``term_arrays`` and ``tables``. ``coordinate_descent`` solves a linear
programme, for which ``climbing`` finds new columns and rows, and ``exact_pricing`` the last
columns. ``mvi_annealing`` anneals an MVI form; SVI shares the kernel of ``search-svi``.
"""
