"""What the web page tells of a stock and of runs, in a few lines."""

from collections.abc import Sequence

from lithodes_services.briefing.limits import NAMES, Limits
from lithodes_services.briefing.runs import Entry
from lithodes_services.briefing.stocks import Advice, Briefing
from lithodes_services.briefing.times import clock
from lithodes_services.cli.output import print_table
from lithodes_services.cli.views.layout import show_heading, show_remarks, show_serious
from lithodes_services.cli.views.standing import show_catch


def show_briefing(briefing: Briefing) -> None:
    standing = briefing.standing
    show_heading(f"{standing.title}, {standing.stock}", briefing.simulated)
    show_catch(standing)
    for one in briefing.advice:
        print()
        _show_staleness(one)
        if one.limits:
            _show_advice(one, one.limits)
        else:
            print("There is no advice yet.")
        print(_renewal(one))
        show_remarks(briefing.not_of_catch(one.limits.findings) if one.limits else ())


def _show_staleness(advice: Advice) -> None:
    if not advice.stale:
        return
    lead = "Warning: this advice is stale." if advice.is_scheduled else "Warning:"
    print(lead, advice.explanation)
    if advice.error:
        print(f"The last firing gave no advice: {advice.error}")
    if advice.held:
        for one in advice.held.serious:
            print(f"SERIOUS, in {advice.held.run}: {one.message}")
        print(f"`lithodes accept {advice.schedule}` makes {advice.held.run} current.")
    elif advice.last_run:
        print(f"{advice.last_run} did not converge; `lithodes runs {advice.last_run}` shows it.")


def _show_advice(advice: Advice, limits: Limits) -> None:
    show_serious(limits.findings)
    what, change = "Advice" if advice.is_scheduled else "The latest run's advice", advice.change
    accepted = f", accepted by {advice.accepted_by}" if advice.accepted_by else ""
    source = f"from {limits.stock} as {limits.run}{accepted}"
    print(f"{what} of {clock(limits.time)}, {source}")
    since = f"Since {clock(change.since)}" if change and change.since else ""
    rows = [
        (
            f"{name.upper()} for {limits.year}",
            limits.amount(name),
            change.shown(name, limits) if change else "",
        )
        for name in NAMES
        if limits.shown(name)
    ]
    print_table(("", "Value", since), rows, numeric=(1, 2))
    if change:
        print("Why:", "\n     ".join(change.reasons))


def _renewal(advice: Advice) -> str:
    if advice.schedule is None:
        return "The stock has no schedule, so nothing renews its advice."
    due = f"next due at {clock(advice.next_time)}" if advice.next_time else "paused"
    return f"{advice.schedule} is {due}."


def _marks(entry: Entry) -> str:
    run = entry.run
    marks = {
        "current advice": entry.advice == "current",
        "HELD": entry.advice == "held",
        "simulated": run.simulated,
        "NOT CONVERGED": entry.has_failed,
        f"SERIOUS: {' '.join(run.serious_codes)}": run.serious_codes,
        "masked": run.masked,
    }
    return ", ".join(mark for mark, applies in marks.items() if applies)


def show_runs(entries: Sequence[Entry]) -> None:
    rows = [
        (
            *(one.run.name, clock(one.time), one.run.kind, one.run.stock or one.run.title),
            str(one.limits.year) if one.limits else "",
            *(one.limits.amount(name) if one.limits else "" for name in NAMES),
            *(one.run.caller, _marks(one)),
        )
        for one in entries
    ]
    headings = ("Run", "Stored", "Kind", "Stock", "For", "OFL", "ABC", "TAC", "Caller", "")
    print_table(headings, rows, numeric=(5, 6, 7))
