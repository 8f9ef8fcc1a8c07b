"""Masks what is already stored. No result changes, only what readers get of it."""

from collections.abc import Iterator

from lithodes.errors import InputError
from lithodes_services.records import audit, marks, names
from lithodes_services.records.masking import OPEN, ROUNDED, WITHHELD, disclosure_of
from lithodes_services.records.published_catch import publish_catch
from lithodes_services.records.runs import figures_for_readers, read_run, summary_of
from lithodes_services.records.stocks import read_stock, revision_keys, revision_name
from lithodes_services.rpc.messages import copy_of
from lithodes_services.rpc.v1.admin_pb2 import MaskResponse
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.schedules_pb2 import Firing
from lithodes_services.rpc.v1.stocks_pb2 import Stock
from lithodes_storage import Session, Store, disclosures, runs, schedules, stocks

_EVERY_STOCK = 2**31


def mask(session: Session, caller: str, name: str, reason: str) -> MaskResponse:
    """A run, a revision or a whole stock, and everything else that has the same data."""
    keys = _keys_of(session, name)
    masked = MaskResponse(revisions=_mask_revisions(session, keys))
    disclosures.mark(session, keys | marks.of_every_year(keys), ROUNDED)
    # A run comes after any that it is built on.
    for number in runs.disclosed_below(session, WITHHELD):
        run = read_run(session, f"runs/{number}")
        if keys & marks.keys_of(run):
            keys |= marks.keys_made_by(run)
            masked.runs.extend([run.name] * _restricted(session, run))
    _mask_firings(session, list(map(names.last_number, masked.runs)))
    audit.record(session, caller, "masked", name, reason)
    for other in (*masked.revisions, *masked.runs):
        if other != name:
            audit.record(session, caller, "masked", other, f"with {name}")
    return masked


def _keys_of(session: Session, name: str) -> set[str]:
    if name.startswith("runs/"):
        return {name, *marks.data_keys(read_run(session, name))}
    if not name.startswith("stocks/"):
        problem = f"should be like runs/7, stocks/east or stocks/east@3, not {name!r:.80}"
        raise InputError(problem, field="name")
    named = read_stock(session, name)
    each = [named] if "@" in name else [o for o in _revisions(session) if o.name == named.name]
    return {key for one in each for key in revision_keys(one)}


def _revisions(session: Session) -> Iterator[Stock]:
    return map(Stock.FromString, stocks.every_revision(session))


def _mask_revisions(session: Session, keys: set[str]) -> list[str]:
    """Adds their keys. A revision holds the records of the one before, so it is masked with it."""
    every, masked, known = list(_revisions(session)), [], 0
    while known < len(keys):
        known = len(keys)
        for stock in (one for one in every if keys & marks.keys_of_revision(one)):
            keys |= revision_keys(stock)
            if not stock.contents.confidential_catch:
                stock.contents.confidential_catch = True
                key, record = names.id_in("stocks", stock.name), stock.SerializeToString()
                stocks.replace_revision(session, key, stock.revision, record)
                masked.append(stock)
    return list(map(revision_name, sorted(masked, key=lambda one: (one.name, one.revision))))


def _restricted(session: Session, run: Run) -> bool:
    before = copy_of(run)
    marks.restrict(session, run)
    if run != before:
        number = names.last_number(run.name)
        runs.replace_record(
            session, number, summary_of(run).SerializeToString(), run.SerializeToString()
        )
        runs.set_disclosure(session, number, run.disclosure, figures_for_readers(run))
    return run.disclosure != before.disclosure


def _mask_firings(session: Session, numbers: list[int]) -> None:
    firings = list(map(Firing.FromString, schedules.firings_beside(session, numbers)))
    advised = [one for one in firings if one.HasField("advice")]
    by_run = runs.disclosures_of(session, [names.last_number(one.run) for one in advised])
    by_name = {one.name: by_run[names.last_number(one.run)] for one in advised}
    for firing in advised:
        advice, change = firing.advice, firing.advice.change
        before = advice.SerializeToString()
        if disclosure := by_name[firing.name]:
            advice.confidential, advice.disclosure = True, disclosure  # type: ignore[assignment]
        if advice.HasField("change") and (either := max(disclosure, by_name[change.since])):
            change.confidential, change.disclosure = True, either  # type: ignore[assignment]
        if advice.SerializeToString() != before:
            schedules.replace_firing(
                session,
                (firing.name.split("/")[1], names.last_number(firing.name)),
                firing.SerializeToString(),
                advice.confidential,
                change.confidential if advice.HasField("change") else None,
            )


def mask_older_records(store: Store) -> None:
    """Those of a release that did not say how much of a run, or of a season, readers get."""
    with store.writing() as session:
        for record in stocks.latest(session, _EVERY_STOCK, ""):
            if not (stock := Stock.FromString(record)).HasField("receipt"):
                publish_catch(session, stock)
        summaries = runs.without_disclosure(session)
        masked = [key for key, one in summaries.items() if disclosure_of(Run.FromString(one))]
        for number in summaries.keys() - {*masked}:
            runs.set_disclosure(session, number, OPEN, ())
        for number in sorted(masked):
            _restricted(session, read_run(session, f"runs/{number}"))
        _mask_firings(session, masked)
