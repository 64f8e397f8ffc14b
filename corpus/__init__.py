"""Benchmark systems, published tables and records. README.md gives their provenance."""
