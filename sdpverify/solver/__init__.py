"""The ``solve`` command: runs one algorithm on one system, and has the oracle judge its terms.

``solution`` is the public function and its result. It sends a task to a worker process, where
``trial`` generates the terms and verifies them; ``verify`` uses the same trials. ``term_stream``
brings the terms back, or ``term_file`` writes them to a file. With ``--reduce``, a trial calls its
algorithm through ``reduced_call``. ``part_faults`` words a fault of a user's own order or negation.
"""
