"""The SDP algorithms, a module for each, and the two parts of them that can be swapped.

An order sorts the minimal sets, and a negation makes each set disjoint from the earlier ones.
``machinery`` has what they share. sdpverify finds them all through the entry points in
pyproject.toml, as it would find a user's.
"""
