"""Reads and writes tables of terms.

``reading`` takes the lines out of any LaTeX or Markdown (``containers``) and picks the notation:
``pla``, ``matrices``, ``lists`` or ``expressions``. For expressions, ``columns`` and ``layout``
find where the terms stand, and ``minus_signs`` tells "not" from subtraction. ``names`` finds the
system's names, and ``entries`` has the result. ``writing`` writes each notation, and ``round_trip``
confirms that it reads back.
"""
