"""The ``sets`` command: a system's minimal paths or cuts.

``commands`` lists and counts them, on the decision diagrams of ``zdd`` or by the searches of the
model. ``checking`` has the oracle judge someone's list, and ``sides`` converts between paths and
cuts.
"""
