"""Running a kernel over blocks of rows on several threads.

The blocks depend on the size of the system alone, so the result is the same for any number of
threads. Plain threads over GIL-free kernels need no OpenMP or TBB, and compile faster.
"""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise
from typing import Any

BLOCKS = 8
SMALLEST_SPLIT = 100_000  # rows; below this, waking a thread costs more than it saves

Blocks = list[tuple[int, int]]

_threads: ContextVar[int] = ContextVar("threads", default=1)
_pool = ThreadPoolExecutor(BLOCKS - 1, thread_name_prefix="coldbridge")


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    token = _threads.set(max(1, min(count, BLOCKS)))
    try:
        yield
    finally:
        _threads.reset(token)


def split(rows: int) -> Blocks:
    count = BLOCKS if rows >= SMALLEST_SPLIT else 1
    return list(pairwise(rows * i // count for i in range(count + 1)))


def over(blocks: Blocks, function: Callable[..., float], *arrays: Any) -> float:
    """Call `function(first, end, *arrays)` for each block, and add up what it returns."""
    if len(blocks) == 1:
        return function(*blocks[0], *arrays)
    queue = iter(enumerate(blocks))
    results = [0.0] * len(blocks)

    def work() -> None:
        for index, block in queue:
            results[index] = function(*block, *arrays)

    others = [_pool.submit(work) for _ in range(_threads.get() - 1)]
    work()
    for other in others:
        other.result()
    return sum(results)


def _renew_pool() -> None:
    global _pool
    _pool = ThreadPoolExecutor(BLOCKS - 1, thread_name_prefix="coldbridge")


# A forked child inherits the pool but not its threads, and would wait for ever.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_pool)
