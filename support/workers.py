"""Work in other processes, for jobs that hold the GIL."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import TypeVar

from .errors import SolveError
from .language import current_language, use_language
from .messages import Message

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def in_workers(
    work: Callable[[Task], Outcome], tasks: Iterable[Task], workers: int
) -> Iterator[Outcome]:
    """`map`, taking only a few tasks ahead. On Ctrl-C the workers finish the files in hand."""
    if workers < 2:
        yield from map(work, tasks)
        return
    pool = process_pool(workers)
    pending: deque[Future[Outcome]] = deque()
    try:
        for task in tasks:
            with interrupts_held():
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
        with interrupts_held():
            pool.shutdown(cancel_futures=True)


def process_pool(workers: int) -> ProcessPoolExecutor:
    """Workers that speak our language, leave Ctrl-C to us, and end when we do."""
    return ProcessPoolExecutor(
        min(workers, 61),  # the most that Windows allows
        multiprocessing.get_context("spawn"),
        _start_worker,
        (current_language(),),
    )


def _start_worker(language: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    use_language(language)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    """A pool's workers would otherwise wait for ever once their parent is killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def interrupts_held() -> Iterator[None]:
    """A worker inherits the mask, so Ctrl-C cannot break into its start-up with a traceback."""
    if sys.platform == "win32":
        yield
    else:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
