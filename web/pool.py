"""Worker processes that can be killed one at a time, which an executor's cannot."""

import asyncio
import multiprocessing
import multiprocessing.connection
from collections.abc import Awaitable
from contextlib import suppress
from typing import Any

from ..support.errors import SolveError
from ..support.messages import Message
from ..support.workers import start_worker
from .limits import MOST_SECONDS

WORKERS = 2  # one may be busy with a report while the other follows the slider
_GRACE = 0.5  # s that an unwanted job may run on: a new worker takes longer than that to start

Task = tuple[str, str, bytes]  # a job's name, a language, and JSON
Answer = tuple[int, bytes]  # an HTTP status, and JSON


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self.process = context.Process(target=_work, args=(far_end,), daemon=True)
        self.process.start()
        far_end.close()
        self._warm = False

    def wait_until_warm(self) -> None:
        if not self._warm:
            with suppress(EOFError, OSError):
                self._warm = self._pipe.recv()

    def ask(self, task: Task) -> Answer | None:
        """None if the process has ended."""
        self.wait_until_warm()
        try:
            self._pipe.send(task)
            answer: Answer = self._pipe.recv()
        except (EOFError, OSError):
            return None
        return answer

    def stop(self) -> None:
        self.process.kill()
        self.process.join()


class Pool:
    def __init__(self) -> None:
        self._workers = [_Worker() for _ in range(WORKERS)]
        self._closed = False
        self._idle: asyncio.Queue[int] = asyncio.Queue()
        for index in range(WORKERS):
            self._idle.put_nowait(index)

    async def run(self, task: Task, unwanted: Awaitable[object]) -> Answer:
        """The job is given up once `unwanted` is done."""
        given_up = asyncio.ensure_future(unwanted)
        index = await self._idle.get()
        worker = self._workers[index]
        try:
            if given_up.done():
                raise SolveError(Message("Cancelled."))
            if not self._workers[index].process.is_alive():
                self._replace(index)
            return await self._run_on(index, task, given_up)
        finally:
            given_up.cancel()
            if self._workers[index] is worker:
                self._idle.put_nowait(index)
            else:  # a job given to a cold worker would be slow, be dropped, and kill it again
                warming = asyncio.get_running_loop().run_in_executor(
                    None, self._workers[index].wait_until_warm
                )
                warming.add_done_callback(lambda _: self._idle.put_nowait(index))

    async def _run_on(self, index: int, task: Task, given_up: asyncio.Future[object]) -> Answer:
        asked = asyncio.ensure_future(asyncio.to_thread(self._workers[index].ask, task))
        either: list[asyncio.Future[Any]] = [asked, given_up]
        await asyncio.wait(either, timeout=MOST_SECONDS, return_when=asyncio.FIRST_COMPLETED)
        await asyncio.wait([asked], timeout=_GRACE)
        if asked.done() and (answer := asked.result()):
            return answer
        self._replace(index)
        if self._closed:
            raise SolveError(Message("Cancelled."))
        if asked.done():
            raise SolveError(
                Message(
                    "The solver's process stopped, perhaps for lack of memory. Your model is "
                    "kept: try again, or simplify it."
                )
            )
        raise SolveError(
            Message(
                "The work was stopped after {seconds} s. Download the model, and use "
                "'coldbridge solve'.",
                seconds=MOST_SECONDS,
            )
        )

    def _replace(self, index: int) -> None:
        self._workers[index].stop()
        if not self._closed:
            self._workers[index] = _Worker()

    def close(self) -> None:
        self._closed = True
        for worker in self._workers:
            worker.stop()


def _work(pipe: "multiprocessing.connection.Connection") -> None:
    start_worker("en")  # each job brings its own language
    from .jobs import answer, warm_up

    warm_up()
    try:
        pipe.send(True)
        while True:
            pipe.send(answer(*pipe.recv()))
    except (EOFError, OSError):
        return
