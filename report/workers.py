"""Drawing in other processes, since matplotlib holds the GIL."""

import multiprocessing
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import TypeVar

from ..support.errors import SolveError
from ..support.messages import Message

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def in_workers(
    work: Callable[[Task], Outcome], tasks: Iterable[Task], workers: int
) -> Iterator[Outcome]:
    """`map`, taking only a few tasks ahead. On Ctrl-C the workers finish the files in hand."""
    if workers < 2:
        yield from map(work, tasks)
        return
    pool = ProcessPoolExecutor(
        min(workers, 61),  # the most that Windows allows
        multiprocessing.get_context("spawn"),
        signal.signal,
        (signal.SIGINT, signal.SIG_IGN),
    )
    pending: deque[Future[Outcome]] = deque()
    try:
        for task in tasks:
            with _interrupts_held():
                pending.append(pool.submit(work, task))
            if len(pending) > workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenProcessPool:
        raise SolveError(
            Message("A drawing process stopped, perhaps for lack of memory. Try --jobs 1.")
        ) from None
    finally:
        with _interrupts_held():
            pool.shutdown(cancel_futures=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker inherits the mask, so Ctrl-C cannot break into its start-up with a traceback."""
    if sys.platform == "win32":
        yield
    else:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
