"""The decorator that compiles the inner loops of ``minimize`` with Numba."""

from __future__ import annotations

from sdpverify.kernels.compiled import Function, bit_count, cached_jit, lowest_position

__all__ = ["bit_count", "compiled", "lowest_position"]


def compiled(function: Function) -> Function:
    """Compile with ``fastmath``. Rounding may differ between machines, but no proof uses a float.

    Numba's cache notices changes to a function's own file only, so these do not call across files.
    """
    return cached_jit(function, fastmath=True)
