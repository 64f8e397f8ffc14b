"""Finding every fault of a table, and a short way to mend it."""
