"""Upper bounds: shortening the form that ``search-svi`` or ``search-mvi`` has given.

``neighbourhood_search`` replaces some similar terms at a time, by annealing them or by solving
their ``integer_programme``. That module also builds a whole form of a small system, by rounding
the linear programme step by step. ``factoring`` gives a GSDP form.
"""
