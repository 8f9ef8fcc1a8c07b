"""What each page knows. Its HTML and its JSON are both made from this."""

from dataclasses import dataclass
from typing import Any

from lithodes.results import Finding
from lithodes_services.briefing.asking import Ask, listed
from lithodes_services.briefing.runs import Entry, entries_of
from lithodes_services.briefing.stocks import Briefing, briefing_of
from lithodes_services.briefing.times import schedules_of
from lithodes_services.rpc.messages import chosen
from lithodes_services.rpc.results import findings_in
from lithodes_services.rpc.v1.runs_pb2 import GetRunRequest, ListRunsRequest, Run
from lithodes_services.rpc.v1.schedules_pb2 import Schedule
from lithodes_services.rpc.v1.stocks_pb2 import ListStocksRequest

_RUNS_OF_A_STOCK, _RUNS_ON_A_PAGE = 10, 50

Json = dict[str, Any]


def has_report(run: Run) -> bool:
    """What is left of a masked run is no more than its own page shows."""
    return bool(run.WhichOneof("result")) and not (run.confidential and run.masked)


@dataclass(frozen=True)
class Overview:
    stocks: list[Briefing]

    @property
    def simulated(self) -> bool:
        return any(one.simulated for one in self.stocks)

    def json(self) -> Json:
        return {"stocks": [one.json() for one in self.stocks]}


@dataclass(frozen=True)
class RunList:
    stock: str
    entries: list[Entry]
    next_page_token: str

    @property
    def simulated(self) -> bool:
        return any(one.run.simulated for one in self.entries)

    def json(self) -> Json:
        runs = [one.json() for one in self.entries]
        return {"runs": runs, "next_page_token": self.next_page_token}


@dataclass(frozen=True)
class OneStock:
    briefing: Briefing
    runs: RunList

    def json(self) -> Json:
        return self.briefing.json() | {"runs": self.runs.json()["runs"]}


@dataclass(frozen=True)
class OneRun:
    entry: Entry

    @property
    def findings(self) -> tuple[Finding, ...]:
        result = chosen(self.entry.run, "result")
        return findings_in(result) if hasattr(result, "findings") else ()

    @property
    def has_report(self) -> bool:
        return has_report(self.entry.run)

    def json(self) -> Json:
        return self.entry.json()


def overview(ask: Ask) -> Overview:
    stocks, schedules = listed(ask, "stocks", ListStocksRequest(page_size=1000)), schedules_of(ask)
    return Overview([briefing_of(ask, one.name, schedules, with_reasons=False) for one in stocks])


def stock(ask: Ask, name: str) -> OneStock:
    schedules, request = schedules_of(ask), ListRunsRequest(stock=name, page_size=_RUNS_OF_A_STOCK)
    return OneStock(briefing_of(ask, name, schedules), _runs(ask, request, schedules))


def runs(ask: Ask, stock: str, page_token: str) -> RunList:
    request = ListRunsRequest(stock=stock, page_size=_RUNS_ON_A_PAGE, page_token=page_token)
    return _runs(ask, request, schedules_of(ask))


def _runs(ask: Ask, request: ListRunsRequest, schedules: list[Schedule]) -> RunList:
    page = ask(request)
    return RunList(request.stock, entries_of(ask, page.runs, schedules), page.next_page_token)


def run(ask: Ask, name: str) -> OneRun:
    return OneRun(*entries_of(ask, [ask(GetRunRequest(name=name))], schedules_of(ask)))
