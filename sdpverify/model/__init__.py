"""Systems, terms and probabilities: the vocabulary that every other package shares."""
