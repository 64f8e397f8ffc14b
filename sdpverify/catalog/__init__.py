"""Systems by name: the files of the corpus, families, and seeded random systems."""
