"""The ``verify`` command: runs many algorithms on many systems and compares their forms.

``plan`` is the public function. It makes a job of each algorithm of the ``lineup`` on each system,
and of each of the other ``checks``. The ``collector`` turns their outcomes into the ``rows`` of the
``results``. ``ranking`` orders the algorithms, and ``comparison`` sets each beside one of them,
with the statistics of ``significance``. ``baseline`` compares the counts with stored ones, and
``new_records`` saves a form that beat a record.
"""
