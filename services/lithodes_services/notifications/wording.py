"""What each notice says. Firings and catch come here masked as for a reader."""

from collections.abc import Iterator
from typing import Any

from lithodes.results.tables import figure
from lithodes_services.notifications.notice import Notice
from lithodes_services.records.masking import ROUNDED
from lithodes_services.rpc.messages import known, to_json
from lithodes_services.rpc.results import findings_in, is_over_tac
from lithodes_services.rpc.v1 import schedules_pb2 as pb
from lithodes_services.rpc.v1.stocks_pb2 import Stock
from lithodes_services.schedules.standing import explanation_of


def limits_in(message: pb.SeasonAdvice | pb.AdviceChange) -> dict[str, float]:
    """Those that it has, and that are not masked."""
    given = {name: known(message, name) for name in ("ofl", "abc", "tac")}
    return {name: one for name, one in given.items() if one is not None}


def _notice(
    event: str, stock: Stock, headline: str, lines: list[str], simulated: bool, **data: Any
) -> Notice:
    simulated |= stock.simulated
    subject = f"{stock.title}: {headline}"
    label = ["SIMULATED DATA: a demonstration, not advice."] * simulated
    return Notice(
        type=event,
        stock=stock.name,
        simulated=simulated,
        subject="SIMULATED. " * simulated + subject,
        text="\n".join([*label, subject, "", *lines]),
        data=data,
    )


def _serious(message: Any) -> list[str]:
    return [f"SERIOUS: {one.message}" for one in findings_in(message) if one.is_serious]


def _other_findings(message: Any) -> list[str]:
    return [one.message for one in findings_in(message) if not one.is_serious]


def _limit_lines(advice: pb.SeasonAdvice) -> Iterator[str]:
    changes = limits_in(advice.change) if advice.HasField("change") else {}
    for name, limit in limits_in(advice).items():
        amount = f"about {figure(limit, 2)}" if advice.disclosure == ROUNDED else figure(limit)
        before = figure(limit - changes[name]) if name in changes else ""
        was = before and (", as before" if before == amount else f", from {before}")
        yield f"{name.upper()}: {amount} {advice.unit}{was}"


def advice_changed(stock: Stock, firing: pb.Firing) -> Notice:
    advice = firing.advice
    lines = _serious(advice)
    if lines and firing.accepted_by:
        lines.append(f"It was accepted by {firing.accepted_by}.")
    lines += _limit_lines(advice)
    lines += _other_findings(advice)
    lines.append(f"This is {firing.name}: {firing.run}, of {firing.stock}.")
    headline = f"new advice for {advice.year}" + ", with a serious finding" * bool(_serious(advice))
    return _notice(
        "advice_changed", stock, headline, lines, advice.simulated, firing=to_json(firing)
    )


def firing_failed(stock: Stock, firing: pb.Firing, reason: str) -> Notice:
    where = firing.run or f"{firing.operation}, {firing.error.reason}"
    lines = [
        explanation_of(reason),
        *_serious(firing.advice),
        "Any earlier advice stands, and may be out of date.",
        f"This is {firing.name}: {where}. A writer can read the details.",
    ]
    data = {"firing": to_json(firing), "reason": reason}
    simulated = firing.advice.simulated
    return _notice("firing_failed", stock, "the advice was not renewed", lines, simulated, **data)


def share_passed(stock: Stock, fishery: pb.CatchToDate, share: float) -> Notice:
    lines = []
    if fishery.HasField("as_of"):
        lines.append(
            f"{fishery.landed_lb:,.0f} lb of the {fishery.year} TAC of {fishery.tac_lb:,.0f} lb "
            f"were landed by {fishery.as_of}. That is {fishery.share_of_tac:.1%}."
        )
    if fishery.finishing_date and fishery.remaining_lb > 0:
        lines.append(f"At the recent pace, the TAC will be reached on {fishery.finishing_date}.")
    whose = f"the catch of {fishery.part}" if fishery.part else "the catch"
    headline = f"{whose} has reached {100 * share:g}% of the TAC"
    if is_over_tac(fishery) and fishery.remaining_lb > 0:
        lines.insert(0, "The TAC has been passed SINCE this last total that may be published:")
    lines = [*_serious(fishery), *lines, *_other_findings(fishery)]
    catch = {name: one for name, one in to_json(fishery).items() if name != "cumulative"}
    return _notice("tac_share_passed", stock, headline, lines, False, share=share, catch=catch)
