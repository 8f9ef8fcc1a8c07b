"""A process that does one task at a time, so that a crash or a hang costs that task alone."""

import faulthandler
import gc
import importlib
import logging
import multiprocessing
import os
import threading
import time
import traceback
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from multiprocessing.process import BaseProcess
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from lithodes import system
from lithodes.errors import InputError
from lithodes_services.errors import Code, ServiceError
from lithodes_services.observability import logs

if TYPE_CHECKING:
    from multiprocessing.connection import _ConnectionBase

# A pipe has one class on Windows, and another elsewhere.
Connection: TypeAlias = "_ConnectionBase[Any, Any]"
Result = TypeVar("Result")

# A fresh process now and then gives back whatever a plugin or a library has leaked.
_TASKS_IN_A_LIFE = 200
_SECONDS_BETWEEN_CHECKS = 0.1
_SPARE_SECONDS = 60

_server: ContextVar[Connection] = ContextVar("server")


@dataclass(frozen=True)
class Limits:
    seconds: float
    megabytes: int


@dataclass(frozen=True)
class Stage:
    name: str = ""
    done: int = 0
    total: int = 0


class Abandoned(Exception):
    """Nobody wants the result any more."""


class Worker:
    """For one thread at a time. The process is kept between tasks, with its imports done."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._running: tuple[BaseProcess, Connection] | None = None
        self._tasks = 0
        self._is_busy = False

    def start(self) -> tuple[BaseProcess, Connection]:
        if self._running and (self._tasks >= _TASKS_IN_A_LIFE or not self._running[0].is_alive()):
            self.stop()
        if self._running is None:
            # gRPC's threads do not survive a fork, so workers start afresh.
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_work, args=(theirs, self._limits))
            with theirs:
                process.start()
            self._running, self._tasks = (process, ours), 0
            logs.event("worker_started", pid=process.pid)
        return self._running

    def stop(self) -> int | None:
        """End the process and any that its task started, and give its exit code."""
        if self._running is None:
            return None
        (process, pipe), self._running = self._running, None
        # An idle worker has no batch, and if it died long ago its number may be another's by now.
        if self._is_busy and process.pid:
            system.kill_with_children(process.pid)
        if process.pid and process.is_alive():
            system.kill(process.pid)
        process.join()
        pipe.close()
        return process.exitcode

    def run(
        self,
        task: Callable[..., Result],
        *arguments: object,
        is_wanted: Callable[[], bool] = lambda: True,
        on_stage: Callable[[Stage], None] = lambda _: None,
    ) -> Result:
        """A worker that is killed from outside is not the task's fault, so it gets one more try."""
        for is_last in (False, True):
            process, pipe = self.start()
            self._tasks, self._is_busy = self._tasks + 1, True
            try:
                pipe.send((task, arguments))
                result: Result = self._await(pipe, is_wanted, on_stage)
                return result
            except (EOFError, OSError):
                process.join(1)
                code = self.stop()
                logs.event("worker_died", level=logging.WARNING, pid=process.pid, exit_code=code)
                if is_last or not system.was_killed(code):
                    break
            finally:
                self._is_busy = False
        problem = f"the worker process ended with code {code}; a plugin may have crashed"
        raise ServiceError(Code.INTERNAL, "WORKER_CRASHED", problem)

    def _await(
        self, pipe: Connection, is_wanted: Callable[[], bool], on_stage: Callable[[Stage], None]
    ) -> Any:
        out_of_time = time.monotonic() + self._limits.seconds + _SPARE_SECONDS
        while is_wanted():
            if time.monotonic() >= out_of_time:
                self.stop()
                problem = f"the work passed the server's limit of {self._limits.seconds:g} seconds"
                raise ServiceError(Code.DEADLINE_EXCEEDED, "TIME_LIMIT", problem)
            if not pipe.poll(_SECONDS_BETWEEN_CHECKS):
                continue
            kind, content = pipe.recv()
            if kind == "result":
                return content
            if kind == "started":
                # A new process's imports do not count against the task.
                out_of_time = time.monotonic() + self._limits.seconds
            elif kind == "stage":
                on_stage(content)
            elif kind == "event":
                logs.event(content[0], **content[1])
            else:
                if content.code in (Code.INTERNAL, Code.RESOURCE_EXHAUSTED):
                    self.stop()
                raise content
        self.stop()
        raise Abandoned


def report_stage(stage: str, done: int = 0, total: int = 0) -> None:
    """Say, from within a task, what it is doing."""
    if pipe := _server.get(None):
        pipe.send(("stage", Stage(stage[:1].lower() + stage[1:], done, total)))


def report_event(name: str, **fields: object) -> None:
    """Put something in the server's log, from within a task."""
    if pipe := _server.get(None):
        pipe.send(("event", (name, fields)))


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    system.kill_with_children(os.getpid())


def _prepare(limits: Limits) -> None:
    # Reads stay quick while every core is fitting. A signal to the whole service is for the
    # server, which lets the work in hand finish.
    system.work_in_background()
    system.print_any_character()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    importlib.import_module("lithodes.kinds.registry").installed().import_late()
    importlib.import_module("lithodes.api")
    importlib.import_module("lithodes_services.operations.tasks")
    gc.freeze()
    gc.set_threshold(200_000)
    system.limit_memory(limits.megabytes)


def _work(pipe: Connection, limits: Limits) -> None:
    _prepare(limits)
    _server.set(pipe)
    nowhere = os.open(os.devnull, os.O_WRONLY)
    at_most = min(limits.seconds + _SPARE_SECONDS, threading.TIMEOUT_MAX)
    while True:
        try:
            task, arguments = pipe.recv()
        except EOFError:
            return
        # If the server is killed while a plugin hangs outside Python, only this ends the process.
        faulthandler.dump_traceback_later(at_most, file=nowhere, exit=True)
        pipe.send(("started", None))
        try:
            pipe.send(("result", task(*arguments)))
        except Exception as failure:
            pipe.send(("error", _explained(failure, limits)))
        faulthandler.cancel_dump_traceback_later()
        del arguments
        gc.collect()


def _explained(failure: Exception, limits: Limits) -> ServiceError:
    if isinstance(failure, ServiceError):
        return failure
    if isinstance(failure, InputError):
        return ServiceError.of(failure)
    if isinstance(failure, MemoryError) or "bad_alloc" in str(failure):
        problem = f"the work passed the server's limit of {limits.megabytes:,} MB of memory"
        return ServiceError(Code.RESOURCE_EXHAUSTED, "MEMORY_LIMIT", problem)
    # The message can quote a confidential record, so the log gets only where it was raised.
    where = "".join(traceback.format_tb(failure.__traceback__))
    report_event(
        "calculation_failed", level=logging.ERROR, traceback=where + type(failure).__name__
    )
    from lithodes.kinds.outside_plugins import plugin_failure

    problem = f"the calculation failed with {type(failure).__name__}: {failure}"
    return ServiceError(Code.INTERNAL, "CALCULATION_FAILED", plugin_failure(failure) or problem)
