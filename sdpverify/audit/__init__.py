"""The ``audit`` command: finds the faults of a table of terms or a formula, and repairs a table.

``table_audit`` is the public function, ``given`` fetches its input, and ``findings`` is its result.
``stages`` does the work in a worker process. A table goes to the oracle, then to ``counts``,
``repair`` and ``blame``; the repair uses ``single_edits`` and ``regions``. If the table has a row
for each set, ``rows`` matches them with the sets, and ``row_faults`` names those to mend. A formula
goes to ``formula_check``, whose result is in ``formula_findings``. ``published`` has the tables of
the corpus.
"""
