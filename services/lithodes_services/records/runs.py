"""Stores finished runs and reads them back."""

import json
from collections.abc import Mapping
from functools import lru_cache

from lithodes_services.errors import Code, ServiceError
from lithodes_services.records import audit, marks, names
from lithodes_services.records.figures import figures_of
from lithodes_services.records.files import files_in, put_away
from lithodes_services.records.masking import for_reader
from lithodes_services.records.published import Landings, publish_run
from lithodes_services.rpc.messages import chosen, copy_of, moment, optional, sources_in
from lithodes_services.rpc.v1.assessment_pb2 import Assessment
from lithodes_services.rpc.v1.inputs_pb2 import File
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_storage import Session, Store, runs
from lithodes_storage.runs import Figure

_RUNS_KEPT, _PAGES_KEPT = 128, 16
_LARGEST_KEPT = 250_000


def add_run(session: Session, run: Run, landings: Mapping[str, Landings]) -> None:
    """Name a run and store it. `landings` are those of each fishery whose catch it gives."""
    number = runs.next_id(session)
    run.name = f"runs/{number}"
    put_away(session, run)
    for field, file in files_in(chosen(run.calculation, "kind")):
        run.inputs.append(
            File(name=f"{field}/{file.name}", sha256=file.sha256, size_bytes=file.size_bytes)
        )
    _decide_disclosure(session, run, landings)
    stock, revision = names.stock_revision(run.stock) if run.stock else (None, None)
    row = runs.RunRow(
        run_id=number,
        created_utc=moment(run.create_time),
        kind=run.kind,
        title=run.title or None,
        stock=stock,
        revision=revision,
        caller=run.caller,
        simulated=run.simulated,
        converged=optional(run, "converged"),
        seed=optional(run, "seed"),
        lithodes_version=run.lithodes_version,
        versions=json.dumps(dict(run.versions), sort_keys=True),
        summary=summary_of(run).SerializeToString(),
        record=run.SerializeToString(),
    )
    for_readers = figures_for_readers(run)
    public = set(for_readers)
    figures = {one: one not in public for one in figures_of(run)}
    runs.add(session, row, {one.name: one.sha256 for one in run.inputs}, figures)
    runs.set_disclosure(session, number, run.disclosure, for_readers)
    if run.confidential:
        audit.record(session, run.caller, "computed", run.name, f"{run.kind} {run.stock}".strip())


def _decide_disclosure(session: Session, run: Run, landings: Mapping[str, Landings]) -> None:
    run.confidential |= any(one.confidential_catch for one in sources_in(run.calculation))
    if not run.HasField("season"):
        marks.restrict(session, run)
        return
    is_marked = run.confidential or marks.is_marked(session, run)
    has_total, has_pace = publish_run(session, run.stock, {} if is_marked else landings)
    run.pace_confidential = not has_pace
    marks.restrict(session, run, landings_are_masked=not has_total)


def figures_for_readers(run: Run) -> list[Figure]:
    return figures_of(for_reader(run))


def summary_of(run: Run) -> Run:
    summary = copy_of(run)
    for field in (
        "calculation",
        "inputs",
        "fitted_stock",
        "detailed_tables",
        "rests_on",
        "versions",
        "result",
    ):
        summary.ClearField(field)
    return summary


def read_run(session: Session, name: str, field: str = "name") -> Run:
    record = runs.record_of(session, names.number_in("runs", name, field))
    if record is None:
        raise ServiceError.not_found("run", name, field)
    return Run.FromString(record)


def assessment_of(run: Run, field: str) -> Assessment:
    if run.kind not in ("fit", "assess_season"):
        problem = f"{run.name} is from {run.kind}; give a fit or a season"
        raise ServiceError(Code.FAILED_PRECONDITION, "RUN_IS_NOT_A_FIT", problem, field)
    return run.season.assessment if run.HasField("season") else run.assessment


def fit_of(run: Run, field: str) -> Assessment:
    """The assessment of a run that advice may be built on."""
    assessment = assessment_of(run, field)
    if assessment.fitted and not assessment.converged:
        problem = f"{run.name} did not converge, so no advice may be built on it"
        raise ServiceError(Code.FAILED_PRECONDITION, "FIT_NOT_CONVERGED", problem, field)
    return assessment


class _TooLargeToKeep(Exception):
    """Carries a run past the cache."""


class Runs:
    """Keeps at hand the runs that are asked for often. Do not change them."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._kept = lru_cache(_RUNS_KEPT)(self._read)
        self._masks = 0
        self._pages = lru_cache(_PAGES_KEPT)(self._page)

    def forget(self) -> None:
        """After some have been masked. A read that is under way cannot bring an old one back."""
        self._masks += 1

    def get(self, name: str, in_full: bool, field: str = "name") -> Run:
        try:
            return self._kept(name, in_full, field, self._masks)
        except _TooLargeToKeep as large:
            run: Run = large.args[0]
            return run

    def newest(self, count: int, before: int, kind: str, stock: str) -> list[Run]:
        return self._pages(count, before, kind, stock, self._store.changes)

    def _read(self, name: str, in_full: bool, field: str, _as_of: object) -> Run:
        with self._store.reading() as session:
            run = read_run(session, name, field)
        run = run if in_full else for_reader(run)
        if run.ByteSize() > _LARGEST_KEPT:
            raise _TooLargeToKeep(run)
        return run

    def _page(self, count: int, before: int, kind: str, stock: str, _as_of: object) -> list[Run]:
        with self._store.reading() as session:
            return list(map(Run.FromString, runs.newest(session, count, before, kind, stock)))
