"""What each notice says. All that is given here has been masked as for a reader."""

import math
from collections.abc import Iterator
from typing import Any

from lithodes.results.tables import figure
from lithodes_services.notifications.notice import Notice
from lithodes_services.records.masking import ROUNDED
from lithodes_services.rpc.messages import optional, to_json
from lithodes_services.rpc.results import findings_in
from lithodes_services.rpc.v1 import schedules_pb2 as pb
from lithodes_services.schedules.standing import explanation_of


def limits_in(message: pb.SeasonAdvice | pb.AdviceChange) -> dict[str, float]:
    """Those that it has, and that are not masked."""
    given = {"ofl": message.ofl, "abc": optional(message, "abc"), "tac": message.tac}
    return {name: one for name, one in given.items() if one is not None and not math.isnan(one)}


def _notice(
    event: str, about: pb.Standing, headline: str, lines: list[str], simulated: bool, **data: Any
) -> Notice:
    simulated |= about.simulated
    stock, subject = about.stock.partition("@")[0], f"{about.title}: {headline}"
    label = ["SIMULATED DATA: a demonstration, not advice."] * simulated
    return Notice(
        type=event,
        stock=stock,
        simulated=simulated,
        subject="SIMULATED. " * simulated + subject,
        text="\n".join([*label, subject, "", *lines]),
        data=data,
    )


def _serious(message: Any) -> list[str]:
    return [f"SERIOUS: {one.message}" for one in findings_in(message) if one.is_serious]


def _limit_lines(advice: pb.SeasonAdvice) -> Iterator[str]:
    changes = limits_in(advice.change) if advice.HasField("change") else {}
    for name, limit in limits_in(advice).items():
        amount = f"about {figure(limit, 2)}" if advice.disclosure == ROUNDED else figure(limit)
        was = f", from {figure(limit - changes[name])}" if name in changes else ""
        yield f"{name.upper()}: {amount} {advice.unit}{was}"


def advice_changed(about: pb.Standing, firing: pb.Firing) -> Notice:
    advice = firing.advice
    lines = _serious(advice)
    if lines and firing.accepted_by:
        lines.append(f"It was accepted by {firing.accepted_by}.")
    lines += _limit_lines(advice)
    lines += [one.message for one in findings_in(advice) if not one.is_serious]
    lines.append(f"From {firing.name}: {firing.run}, of {firing.stock}.")
    headline = f"new advice for {advice.year}" + ", with a serious finding" * bool(_serious(advice))
    return _notice(
        "advice_changed", about, headline, lines, advice.simulated, firing=to_json(firing)
    )


def firing_failed(about: pb.Standing, firing: pb.Firing, reason: str) -> Notice:
    where = firing.run or f"{firing.operation}, {firing.error.reason}"
    lines = [
        explanation_of(reason),
        *_serious(firing.advice),
        "Any earlier advice stands, and may be out of date.",
        f"From {firing.name}: {where}. A writer can read the details.",
    ]
    data = {"firing": to_json(firing), "reason": reason}
    simulated = firing.advice.simulated
    return _notice("firing_failed", about, "the advice was not renewed", lines, simulated, **data)


def share_passed(about: pb.Standing, fishery: pb.CatchToDate, share: float) -> Notice:
    whose = f"the catch of {fishery.part}" if fishery.part else "the catch"
    lines = [
        *_serious(fishery),
        f"{fishery.landed_lb:,.0f} lb of the {fishery.year} TAC of {fishery.tac_lb:,.0f} lb were "
        f"landed by {fishery.as_of}. That is {fishery.share_of_tac:.1%}.",
    ]
    if fishery.HasField("finishing_date") and fishery.share_of_tac < 1:
        lines.append(f"At the recent pace, the TAC will be reached on {fishery.finishing_date}.")
    if fishery.masked:
        lines.append("Some landings are confidential, so the catch may be larger by now.")
    catch = {name: one for name, one in to_json(fishery).items() if name != "cumulative"}
    headline = f"{whose} has reached {100 * share:g}% of the TAC"
    return _notice("tac_share_passed", about, headline, lines, False, share=share, catch=catch)
