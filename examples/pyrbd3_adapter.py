"""pyrbd3's SDP generator as a fuzz target. It needs ``pip install pyrbd3``.

sdpverify fuzz examples/pyrbd3_adapter.py:terms
sdpverify fuzz examples/pyrbd3_adapter.py:terms --non-minimal
"""

from pyrbd3._core.pyrbd3_cpp import sdp


def terms(sets: list[list[int]]) -> list[list[int | list[int]]]:
    found = []
    for groups in sdp.to_sdp_set(0, 0, sets):
        term: list[int | list[int]] = []
        for group in groups:
            term += [list(group.getSet())] if group.isComplementary() else group.getSet()
        found.append(term)
    return found
