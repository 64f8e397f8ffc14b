"""The stored certificates and best forms of the corpus. All but slow bounds are checked on use.

``files`` finds, reads and writes them, and ``regeneration`` searches for better ones.
"""

from .files import quick_bounds, record_files, records_folder, stated_count, store, stored_bounds

__all__ = [
    "quick_bounds",
    "record_files",
    "records_folder",
    "stated_count",
    "store",
    "stored_bounds",
]
