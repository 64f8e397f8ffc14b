"""Which search runs when. All that they find goes to an ``incumbent``, which has it checked.

``worker`` starts the ``optimiser`` in a process of its own. For SVI and MVI that runs
``set_search``, which needs no compiled code for a small system, and then ``deep_search``. ``gsdp``
and ``smaller_first`` have their own schedules.
"""
