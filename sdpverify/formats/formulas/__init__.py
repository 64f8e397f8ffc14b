"""Reads a reliability formula as it is printed in a paper or typed in a program.

``table_or_formula`` decides whether a text is one. ``typography`` and ``shorthand`` rewrite it as
plain arithmetic, and ``statements`` cuts that into equations. ``printed`` reads each through the
``lexer`` and the ``grammar`` into an arithmetic ``circuit``. ``notations``, ``labels`` and
``meaning`` settle what its symbols stand for. ``asides`` checks what the text says beside it.
"""
