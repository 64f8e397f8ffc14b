"""Writes results for people to read, and forms for other tools to use.

``sheets``, ``verify_sheets`` and ``audit_sheets`` turn a result into sentences and *sheets*, which
are plain tables; the terminal prints these too. ``writing`` puts them into a report: through
``plain_formats`` for Markdown, LaTeX and JUnit, or through ``templates`` for HTML, with the values
of ``verify_page`` and ``audit_page``. ``paper_table`` and ``paper_formats`` make the table for a
paper, ``notebook`` the views in Jupyter, and ``exports`` Python code and CNF.
"""
