"""The checker of lower bounds. It uses exact integers, and nothing of the optimiser."""
