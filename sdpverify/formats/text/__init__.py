"""The front end that every reader of text files shares.

``source`` and ``workbook`` fetch the text, and ``lines`` cuts it into lines and comments.
``detection`` then separates the data from ``captions``: titles, footers and the like. Other modules
take a line apart: its ``labels``, its ``cells``, the columns under a ``header``, ``literals`` in
brackets, and ``latex``. ``names`` has the sanity checks of names, and ``patterns`` the shared
regular expressions.
"""
