"""The ``explain`` command: shows a right form set by set, and says where its surplus terms are.

``request`` is the public function, and ``results`` what it returns. Once the oracle has proved a
form, ``stages`` works on it in a worker process: ``steps`` finds its steps from its terms alone,
and ``shortest_steps`` bounds the fewest terms that each could have.
"""
