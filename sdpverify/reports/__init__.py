"""Writes results for people to read, and forms for other tools to use.

``sheets`` and the modules ``*_sheets`` turn a result into sentences and *sheets*, which are plain
tables; the terminal prints these too. ``writing`` puts them into a report: through
``plain_formats`` for Markdown, LaTeX and JUnit, or through ``templates`` for HTML, with the values
of ``verify_page``, ``audit_page`` and ``result_pages``. ``drawings`` gives SVG, from
``network_drawing`` or ``tree_drawing``. ``notebook`` makes the views in Jupyter, ``exports`` Python
code and CNF, and ``formula_export`` an expression.

For a paper, ``paper_table`` and ``paper_formats`` make the table of terms, ``paper_summary`` the
ranking and the tests, and ``figures`` the profiles. The figure and the page share their ``plots``
and ``colours``.
"""
