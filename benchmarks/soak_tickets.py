"""The soak's tickets, with a tally of its own to hold the server's to."""

import csv
from collections import Counter
from collections.abc import Iterator

from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1 import stocks_pb2 as pb
from lithodes_services.rpc.v1.runs_pb2 import ReadFileRequest

STOCK = "stocks/east"
Checks = Iterator[tuple[str, bool]]
_EFFECTS = ("added", "unchanged", "corrected", "voided")


def _pounds(step: int) -> float:
    """No weight recurs. B has only its newest ticket, and if that were as at an earlier total, the
    difference would be two vessels' catch, and readers would rightly not be told."""
    return 300 + step / 8


def _landing(step: int, vessel: str, pounds: float) -> pb.Landing:
    """The catch rate falls for a while and recovers, so that the advice moves."""
    return pb.Landing(
        ticket=f"{vessel}{step}",
        date="2023-08-21",
        vessel=vessel,
        pot_lifts=2 + step // 5 % 4,
        retained=round(pounds / 4.4),
        retained_lb=pounds,
    )


def _sent(step: int) -> Iterator[tuple[str, pb.Landing]]:
    """Three vessels land. Of the last tickets one is corrected, one voided and one sent again."""
    for vessel in "ABC":
        yield "added", _landing(step, vessel, _pounds(step))
    if step:
        pounds = _pounds(step - 1)
        yield "corrected", _landing(step - 1, "A", pounds + 11)
        yield "voided", pb.Landing(ticket=f"B{step - 1}", void=True)
        yield "unchanged", _landing(step - 1, "C", pounds)


class Tickets:
    def __init__(self) -> None:
        self._pounds: dict[str, float] = {}
        self._totals: dict[str, float] = {}
        self._history: list[tuple[str, str, str]] = []
        self._wrong_receipts = 0

    def send(self, client: Client) -> None:
        """The stock was created empty, so the first step makes its second revision."""
        step = len(self._totals)
        sent, revision = list(_sent(step)), f"{STOCK}@{step + 2}"
        request = pb.AppendRecordsRequest(
            request_id=f"tickets-{step}", name=STOCK, landings=[one for _, one in sent]
        )
        receipt = client.call(client.stocks.AppendRecords, request).receipt
        for effect, one in sent:
            self._pounds[one.ticket] = one.retained_lb
            self._history += [(revision, one.ticket, effect)] * (effect != "unchanged")
        self._totals[revision] = total = sum(self._pounds.values())
        counts = Counter({name: getattr(receipt, name) for name in _EFFECTS})
        due = (revision, total, Counter(effect for effect, _ in sent))
        self._wrong_receipts += (receipt.stock, receipt.retained_lb, counts) != due

    def total_in(self, revision: str) -> float:
        return self._totals[revision]

    def checks(self, client: Client) -> Checks:
        yield (
            f"{len(self._totals)} receipts had the right counts and total",
            not self._wrong_receipts,
        )
        stock = client.stocks.GetStock(pb.GetStockRequest(name=STOCK))
        (table,) = (file for file in stock.season if file.name == "landings.csv")
        pieces = client.runs.ReadFile(ReadFileRequest(sha256=table.sha256))
        rows = csv.DictReader(b"".join(one.content for one in pieces).decode().splitlines())
        live = [one for one in self._pounds.items() if one[1]]
        yield (
            f"{len(live)} tickets are each there once, as last corrected, and no voided one is",
            [(row["ticket"], float(row["retained_lb"])) for row in rows] == live
            and client.standing(STOCK).fisheries[0].landed_lb == sum(self._pounds.values()),
        )
        request = pb.ListRecordChangesRequest(parent=STOCK, page_size=1000)
        pages = client.pages(client.stocks.ListRecordChanges, request)
        kept = [(o.stock, o.number, o.effect) for p in pages for o in p.changes if o.number]
        counts = Counter(effect for *_, effect in self._history)
        yield (
            f"{counts['corrected']} corrections and {counts['voided']} voids are in the history",
            sorted(kept) == sorted(self._history),
        )
