"""Reads a file that gives each component a probability, for ``-p`` and ``-q``.

``values`` has the public function. ``reading`` detects the layout: ``columns`` under a header, or
``pairs`` of name and value with none. Both give ``named_values``. ``headings`` says what a heading
means.
"""
