"""A stored season's catch, and what a change did to its tickets, as a person reads them."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from lithodes_services.cli.output import print_table
from lithodes_services.cli.views.layout import show_heading, show_remarks, show_serious
from lithodes_services.rpc.results import findings_in

if TYPE_CHECKING:
    from lithodes_services.rpc.v1.schedules_pb2 import CatchToDate, Standing
    from lithodes_services.rpc.v1.stocks_pb2 import Receipt, RecordChange, Stock

_COUNTS = ("added", "unchanged", "corrected", "voided")


def _catch_lines(fishery: "CatchToDate") -> list[str]:
    lead, tac = f"{fishery.part} season {fishery.year}".strip(), f"{fishery.tac_lb:,.0f} lb"
    lead = lead if fishery.part else lead.capitalize()
    if not fishery.HasField("landed_lb"):
        why = "is confidential" if fishery.masked else "is not known"
        return [f"{lead}: the catch against the TAC of {tac} {why}."]
    if not fishery.as_of:
        return [f"{lead}: nothing landed yet of the TAC of {tac}."]
    landed = (
        f"{lead}, to {fishery.as_of}: {fishery.landed_lb:,.0f} lb landed, "
        f"{fishery.share_of_tac:.1%} of the TAC of {tac}."
    )
    lines = [landed + " Later landings are confidential." * fishery.masked]
    if not fishery.remaining_lb:
        lines.append(f"The TAC was reached on {fishery.finishing_date}.")
    elif fishery.HasField("lb_per_day"):
        when = f"on {fishery.finishing_date}" if fishery.finishing_date else "in over a year"
        lines.append(f"At {fishery.lb_per_day:,.0f} lb a day, the TAC will be reached {when}.")
    return lines


def show_catch(standing: "Standing") -> None:
    for fishery in standing.fisheries:
        show_serious(findings := findings_in(fishery))
        print(*_catch_lines(fishery), sep="\n")
        show_remarks(findings)
    if not standing.fisheries:
        print("No season is open.")


def _counts(receipt: "Receipt") -> str:
    names = (*_COUNTS, "dropped") if receipt.dropped else _COUNTS
    return ", ".join(f"{getattr(receipt, name):,} {name}" for name in names)


def show_receipt(receipt: "Receipt") -> None:
    findings = findings_in(receipt)
    show_heading(f"{receipt.stock}: {_counts(receipt)}.", receipt.simulated, findings)
    if receipt.HasField("retained_lb"):
        print(
            f"The season has {receipt.retained_lb:,.0f} lb landed, "
            f"{receipt.retained_lb / receipt.tac_lb:.1%} of the TAC of {receipt.tac_lb:,.0f} lb."
        )
    show_remarks(findings)


def show_stored(stock: "Stock") -> None:
    receipt = stock.receipt
    print(f"Stored as {stock.name}@{stock.revision}")
    show_serious(findings := findings_in(receipt))
    if receipt.added or receipt.corrected or receipt.voided or receipt.dropped:
        print(f"The season's records: {_counts(receipt)}.")
    show_remarks(findings)


def _values(change: "RecordChange") -> str:
    before, after = dict(change.before), dict(change.after)
    names = sorted({*before, *after} - {"ticket", "sample", "line"})
    if before and after:
        pairs = ((name, before.get(name, "blank"), after.get(name, "blank")) for name in names)
        return ", ".join(f"{name} {old} to {new}" for name, old, new in pairs if old != new)
    return ", ".join(f"{name} {(after or before)[name]}" for name in names)


def show_history(changes: Iterable["RecordChange"]) -> None:
    rows = [
        (
            one.stock,
            f"{one.create_time.ToDatetime():%Y-%m-%d %H:%M}",
            one.caller,
            f"{one.part} {one.table}".strip(),
            one.number + f" line {one.line}" * bool(one.line),
            one.effect,
            _values(one),
        )
        for one in changes
    ]
    print_table(("Revision", "When (UTC)", "Who", "Table", "Number", "What", "Values"), rows)
