"""What the service's tests share: a small stock with a season, and plugins that misbehave."""

import math
import os
import uuid
from contextlib import contextmanager

import pytest

from lithodes import InputError
from lithodes.files.table import table_text
from lithodes.stocks.stock_folder import settings_text
from lithodes_services.errors import ServiceError
from lithodes_services.rpc.v1 import schedules_pb2, stocks_pb2
from lithodes_services.rpc.v1.calculations_pb2 import FitRequest
from lithodes_services.rpc.v1.inputs_pb2 import File, StockContents, StockSource
from lithodes_services.rpc.v1.operations_pb2 import GetOperationRequest
from lithodes_services.rpc.v1.runs_pb2 import GetRunRequest
from tests.support.processes import eventually, lithodes
from tests.support.stocks import small_draft

STRATEGY = {"type": "st_matthew", "reference_years": [2000, 2002]}
SEASON = b"format = 1\nyear = 2003\ntac_lb = 600_000\npace_days = 7\n"
YEARLY = "0 6 1 1 *"
# Without a prior, the small stock's catches leave its recruitment open.
IDENTIFIED = {"recruitment": {"log_mean": {"prior": {"type": "normal", "mean": 6, "sd": 0.2}}}}
KINKED = {"recruitment": {"log_mean": {"prior": {"type": "kinked"}}}}

_PLUGIN = '''
import ctypes
import os
import sys
import time

from lithodes import maths
from lithodes.hooks import hookimpl
from lithodes.kinds import Prior, Selectivity


class Unruly(Selectivity):
    """Does something else before it gives its curve."""

    name = "unruly"
    act: str = ""
    waits_for: str = ""
    pids: str = ""
    stalls_on_dask: str = ""

    def curve(self, sizes):
        if self.act == "crash":
            os._exit(9)
        if self.act == "raise":
            raise KeyError(f"vessel {4470 + 1}")
        if self.act == "grow":
            bytearray(3 * 2**30)
        if self.pids and "lithodes.fitting.batches.worker" in sys.modules:
            open(f"{self.pids}/{os.getpid()}", "w").close()
            # As in a native library, no other thread of this process can run meanwhile.
            ctypes.PyDLL(None).sleep(200)
        if self.stalls_on_dask and "dask_worker" in sys.argv[0]:
            open(f"{self.stalls_on_dask}/{os.getpid()}", "w").close()
            while not os.path.exists(f"{self.stalls_on_dask}/go"):
                time.sleep(0.05)
        for _ in range(6000):
            if self.waits_for and not os.path.exists(self.waits_for):
                time.sleep(0.05)
        return sizes.midpoints / 130


class Kinked(Prior):
    """Has no gradient of zero anywhere."""

    name = "kinked"

    def negative_log_density(self, value, bounds):
        return 1e5 * maths.maximum(value - 6, 12 - 2 * value)


@hookimpl
def lithodes_methods():
    return [Unruly, Kinked]
'''


def unruly_environment(site):
    (site / "unruly-0.7.dist-info").mkdir(parents=True)
    (site / "unruly.py").write_text(_PLUGIN)
    (site / "unruly-0.7.dist-info/METADATA").write_text("Name: unruly\nVersion: 0.7\n")
    (site / "unruly-0.7.dist-info/entry_points.txt").write_text("[lithodes]\nunruly = unruly\n")
    return os.environ | {"PYTHONPATH": str(site)}


def unruly(**options):
    choice = {"type": "unruly", **{name: str(value) for name, value in options.items()}}
    return {"fleets": {"pot": {"selectivity": choice}}}


def contents(changes=None, **fields):
    draft = small_draft({"management": {"strategy": STRATEGY}, **IDENTIFIED, **(changes or {})})
    return contents_of(draft, **fields)


def contents_of(draft, **fields):
    texts = {"stock.toml": settings_text(draft.settings)} | {
        f"{name}.csv": table_text([one.cells for one in records])
        for name, records in draft.tables.items()
    }
    files = [File(name=name, content=text.encode()) for name, text in texts.items()]
    return StockContents(files=files, **fields)


def fit_request(changes=None, **fields):
    return FitRequest(stock=StockSource(contents=contents(changes)), **fields)


def start_fit(client, changes=None, **fields):
    return client.call(client.assessments.Fit, fit_request(changes, **fields))


def look(client, operation):
    return client.call(client.operations.GetOperation, GetOperationRequest(name=operation.name))


def run_of(client, name):
    return client.runs.GetRun(GetRunRequest(name=name))


def as_role(service, role, *words):
    """Runs a command against the service, with that role's token."""
    environment = os.environ | {"LITHODES_TOKEN": service.tokens[role]}
    return lithodes(*words, "--server", service.address, env=environment)


def held(client, gate):
    """A fit that has a worker until the gate opens."""
    operation = start_fit(client, unruly(waits_for=gate))
    eventually(lambda: look(client, operation).metadata.stage == "fitting")
    return operation


def new_id():
    return f"s-{uuid.uuid4().hex[:12]}"


def store_stock(client, changes=None, **fields):
    """The small stock with a season that has just opened. Each has a title of its own."""
    key = new_id()
    request = stocks_pb2.CreateStockRequest(
        stock_id=key,
        contents=contents({"title": key, **(changes or {})}, **fields),
        season=[File(name="season.toml", content=SEASON)],
    )
    return client.call(client.stocks.CreateStock, request)


def landing(date, pounds, **fields):
    """Of crab that weigh about 4 lb, as the small stock's do."""
    crab = math.ceil(pounds / 4) if pounds and pounds > 0 else 900
    counts = {"pot_lifts": math.ceil(crab / 10), "retained": crab}
    return stocks_pb2.Landing(date=date, retained_lb=pounds, **counts | fields)


def land(client, stock, date, request_id="", **pounds_by_vessel):
    landings = [landing(date, pounds, vessel=vessel) for vessel, pounds in pounds_by_vessel.items()]
    request = stocks_pb2.AppendRecordsRequest(
        name=stock.name, landings=landings, request_id=request_id
    )
    return client.call(client.stocks.AppendRecords, request)


def schedule(client, stock, cron=YEARLY, time_zone="America/Anchorage", **fields):
    request = schedules_pb2.CreateScheduleRequest(
        schedule_id=new_id(),
        schedule=schedules_pb2.Schedule(stock=stock.name, cron=cron, time_zone=time_zone, **fields),
    )
    return client.call(client.schedules.CreateSchedule, request)


def advice_of(client, made):
    return client.call(client.schedules.GetAdvice, schedules_pb2.GetAdviceRequest(name=made.name))


def fire(client, made):
    """Fire a schedule, and give the firing once it has ended."""
    request = schedules_pb2.FireScheduleRequest(name=made.name)
    pending = client.call(client.schedules.FireSchedule, request)
    try:
        client.wait(pending.operation)
    except (InputError, ServiceError):
        assert advice_of(client, made).latest.HasField("error")
    return advice_of(client, made).latest


@contextmanager
def refused(reason, field=None):
    with pytest.raises((InputError, ServiceError)) as caught:
        yield caught
    assert caught.value.reason == reason, caught.value
    assert field is None or caught.value.field == field
