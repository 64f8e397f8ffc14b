"""Runs the searches' inner loops as plain Python on lists, or compiled on NumPy arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar, cast

from .arithmetic import Words

Function = TypeVar("Function", bound=Callable[..., Any])


class KernelRunner(NamedTuple):
    """Gives kernels and their arrays. ``compiled`` needs masks of at most ``WORD_BITS`` bits."""

    compiled: bool

    def kernel(self, function: Function) -> Function:
        if not self.compiled:
            return function
        from .compiled import compiled_copy

        return cast(Function, compiled_copy(function))

    def zeros(self, count: int) -> Words:
        if not self.compiled:
            return [0] * count
        import numpy as np

        return cast(Words, np.zeros(count, np.int64))

    def words(self, values: Iterable[int]) -> Words:
        listed = list(values)
        words = self.zeros(len(listed))
        words[:] = listed
        return words

    def listed(self, words: Words) -> list[int]:
        return list(map(int, words))
