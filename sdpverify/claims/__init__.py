"""The numbers in the five source papers, each recomputed or marked as not checkable."""
