import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest
from tests.support.processes import eventually

from lithodes.errors import InputError, Place
from lithodes.fitting.batches import Batch, BatchSettings, Failure, random_for
from lithodes.kinds.validation import validate


def run(prepare, tasks, workers=2):
    with Batch(prepare, BatchSettings(workers=workers)) as batch:
        return batch.run(tasks, "Testing")


def is_running(pid):
    status = Path(f"/proc/{pid}/stat")
    return status.exists() and status.read_text().rpartition(")")[2].split()[0] != "Z"


@pytest.mark.slow
def test_each_worker_prepares_once_and_results_keep_the_order_of_tasks():
    def prepare():
        made = (os.getpid(), time.monotonic_ns(), os.environ["OPENBLAS_NUM_THREADS"])
        return lambda task: (task * task, made)

    reports = []
    with Batch(prepare, BatchSettings(workers=2)) as batch:
        first = batch.run(range(8), "Squares", lambda *report: reports.append(report))
        second = batch.run([9], "More")
    assert [value for value, _ in first + second] == [0, 1, 4, 9, 16, 25, 36, 49, 81]
    made = {one for _, one in first + second}
    assert len(made) == len({pid for pid, _, _ in made}) == 2
    assert {threads for _, _, threads in made} == {"1"}
    assert reports == [("Squares", done, 8) for done in range(9)]
    assert not any(is_running(pid) for pid, _, _ in made)


@pytest.mark.slow
def test_failures_and_deaths_cost_only_their_own_tasks(tmp_path):
    def do(task):
        print("a plugin's chatter")
        if task == "always dies":
            os._exit(7)
        if task == "dies once" and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        if task == "refused":
            raise InputError("too big", Place("stock.toml"), "size")
        return 1 / len(task)

    assert run(lambda: do, ["ab", "", "always dies", "dies once", "refused", "abcd"]) == [
        0.5,
        Failure("ZeroDivisionError: division by zero"),
        Failure("its worker process ended with code 7, and so did a second"),
        1 / 9,
        Failure("stock.toml, size: too big"),
        0.25,
    ]


@pytest.mark.slow
def test_a_library_that_reads_standard_input_does_not_meet_the_pipe_of_tasks():
    assert run(lambda: partial(os.read, 0), [1, 1], workers=1) == [b"", b""]


@pytest.mark.slow
def test_a_preparation_that_fails_is_reported_for_each_task():
    failures = run(partial(int, "crab"), range(2), workers=1)
    assert [one.problem.split(":")[0] for one in failures] == ["ValueError"] * 2


@pytest.mark.slow
def test_a_caller_that_gives_up_does_not_wait_for_the_rest():
    def cancel(stage, done, total):
        if done:
            raise KeyboardInterrupt

    began = time.monotonic()
    with pytest.raises(KeyboardInterrupt), Batch(lambda: time.sleep, BatchSettings(workers=2)) as b:
        b.run([0, 600, 600, 600], "Sleeping", cancel)
    assert time.monotonic() - began < 300


SCRIPT = """
import multiprocessing, os, time
from lithodes.fitting.batches import Batch, BatchSettings

class Local:
    def __call__(self, task):
        time.sleep(task)
        return os.getpid()

# A daemon, as a service's worker may be, cannot start children through multiprocessing.
multiprocessing.current_process().daemon = True
with Batch(Local, BatchSettings(workers=1)) as batch:
    print(*batch.run([0], "First"), flush=True)
    batch.run([600], "Second")
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="looks in /proc")
def test_a_script_needs_no_main_guard_and_its_workers_end_when_it_is_killed(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    with subprocess.Popen(
        [sys.executable, tmp_path / "script.py"], stdout=subprocess.PIPE
    ) as parent:
        try:
            worker = int(parent.stdout.readline())
            assert is_running(worker)
        finally:
            parent.kill()
    eventually(lambda: not is_running(worker), seconds=30)


def test_each_seed_and_task_has_its_own_stream():
    draws = [random_for(seed, task).random() for seed in range(3) for task in range(3)]
    assert len(set(draws)) == 9
    assert random_for(1, 2).random() == draws[5]


@pytest.mark.parametrize(
    ("given", "problem"),
    [
        ({"workers": 0}, "greater than or equal to 1"),
        ({"workers": 257}, "less than or equal to 256"),
        ({"scheduler": "localhost"}, "tcp://HOST:PORT"),
        ({"scheduler": ""}, "tcp://HOST:PORT"),
        ({"scheduler": "tcp://localhost:99999"}, "tcp://HOST:PORT"),
        ({"scheduler": "localhost:8786", "workers": 2}, "not both"),
    ],
)
def test_a_place_that_cannot_be_is_refused(given, problem):
    with pytest.raises(InputError, match=problem):
        validate(BatchSettings, given, Place("jitter"))
