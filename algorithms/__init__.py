"""The SDP algorithms, orders and negations. The core finds them through entry points."""
