"""Reads fault trees in the Open-PSA Model Exchange Format, and the reports of the tool SCRAM.

``parts`` joins a model's files, ``names`` resolves its references, and ``trees`` builds the gates.
``probabilities`` gives each event its value through ``expressions``, which applies ``operations``
to ``quantities``: numbers with units. ``scram_report`` reads a report, and uses none of those.
"""
