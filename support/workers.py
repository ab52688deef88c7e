"""Work in other processes, for jobs that hold the GIL."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from itertools import islice
from multiprocessing.connection import wait
from typing import Any, TypeVar

from .errors import SolveError
from .language import current_language, use_language
from .messages import Message

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_MOST_WORKERS = 61  # that Windows can wait for
_THREAD_COUNTS = ("OMP", "OPENBLAS", "MKL", "NUMBA")


def in_workers(
    work: Callable[[Task], Outcome], tasks: Iterable[Task], workers: int
) -> Iterator[Outcome]:
    """`map`, taking only a few tasks ahead. On Ctrl-C the workers finish the files in hand."""
    if workers < 2:
        yield from map(work, tasks)
        return
    pool = ProcessPoolExecutor(
        min(workers, _MOST_WORKERS),
        multiprocessing.get_context("spawn"),
        start_worker,
        (current_language(),),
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


def as_finished(
    work: Callable[[Task], Outcome], tasks: Iterable[Task], workers: int
) -> Iterator[tuple[Task, Outcome | None]]:
    """Each task with its outcome, or with None if it has ended two processes.

    A pool will not do: one death breaks it whole, and does not show which task was the cause.
    """
    waiting = iter(tasks)
    processes: dict[Any, Any] = {}  # by our end of the pipe to each
    busy: dict[Any, tuple[Task, bool]] = {}  # the task, and whether this is its second try

    def give(task: Task, pipe: Any = None, again: bool = False) -> None:
        if pipe is None:
            context = multiprocessing.get_context("spawn")
            pipe, far = context.Pipe()
            process = context.Process(target=_serve, args=(work, far, current_language()))
            with far, _interrupts_held(), _one_thread_each():
                process.start()
                processes[pipe] = process
        busy[pipe] = task, again
        with suppress(OSError):  # a death shows when the answer is read
            pipe.send(task)

    def end(pipe: Any) -> None:
        process = processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()

    try:
        for task in islice(waiting, min(workers, _MOST_WORKERS)):
            give(task)
        while busy:
            pipe: Any = wait(list(busy))[0]
            task, again = busy.pop(pipe)
            try:
                outcome = pipe.recv()
            except (EOFError, OSError):
                end(pipe)
                pipe = outcome = None
                if not again:
                    give(task, again=True)
                    continue
            for following in islice(waiting, 1):
                give(following, pipe)
            yield task, outcome
    finally:
        with _interrupts_held():
            for pipe in list(processes):
                end(pipe)


def _serve(work: Callable[[Task], Outcome], pipe: Any, language: str) -> None:
    start_worker(language)
    gc.set_threshold(200_000, 5)  # or much time goes on searching the libraries for garbage
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(work(pipe.recv()))


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """Libraries read these as they are imported, so a worker has to inherit them."""
    added = [key for name in _THREAD_COUNTS if (key := f"{name}_NUM_THREADS") not in os.environ]
    os.environ.update(dict.fromkeys(added, "1"))
    try:
        yield
    finally:
        for key in added:
            del os.environ[key]


def start_worker(language: str) -> None:
    """A worker speaks our language, leaves Ctrl-C to us, and ends when we do."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    use_language(language)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    """A pool's workers would otherwise wait for ever once their parent is killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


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
