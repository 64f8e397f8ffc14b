"""Property-based testing of anyone's algorithm."""
