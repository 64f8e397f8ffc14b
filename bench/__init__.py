"""Speed and memory, each as a ratio to a peer within one run. Run it with ``make bench``."""
