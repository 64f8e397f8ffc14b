"""Tables of terms, in the notations that people use."""
