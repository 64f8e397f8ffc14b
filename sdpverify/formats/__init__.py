"""Reads users' files, and writes tables of terms and lists of sets.

``readers`` picks the reader for a system's file, under the user's ``options``. The five readers of
text (``sets``, ``graphs``, ``probabilities``, ``terms`` and ``formulas``) share the front end in
``text``, which separates the data from titles, headers and footers. ``open_psa`` reads fault trees
from an ``xml_tree``, and ``outputs`` reads what a user's program returned. Every reader notes in
``diagnostics`` what it left out or warns of. ``files`` decodes and writes files.
"""
