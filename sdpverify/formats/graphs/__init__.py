"""Reads networks.

``reading`` takes a text file, as ``edge_lists``, ``columns`` or ``adjacency``. ``gml``, ``graphml``
and ``node_link`` take their own formats. Each gives a ``raw`` graph: the nodes and links as the
file has them. ``systems`` makes a system of that, with its ``directions`` and ``probabilities``.
"""
