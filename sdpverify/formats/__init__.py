"""Readers and writers for systems, probabilities and tables of terms."""
