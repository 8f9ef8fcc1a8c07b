"""Has a service write a run's report, and saves it here."""

from collections.abc import Sequence
from pathlib import Path

from lithodes.results.earlier import Earlier
from lithodes_services.cli.remote import connected
from lithodes_services.errors import Code, ServiceError
from lithodes_services.report.destination import folder_beside, is_word, write_files
from lithodes_services.report.provenance import Origin
from lithodes_services.report.writing import Report
from lithodes_services.rpc.messages import to_message
from lithodes_services.rpc.v1.runs_pb2 import EarlierAssessment, WriteReportRequest


def served_report(
    page: Path,
    server: str,
    run: str,
    unit_confirmed: bool,
    origin: Origin,
    earlier: Sequence[Earlier],
) -> Report | None:
    """None from a service that is too old to write one."""
    folder = folder_beside(page)
    request = WriteReportRequest(
        name=run,
        folder=folder.name,
        unit_confirmed=unit_confirmed,
        word=is_word(page),
        command=origin.command,
        checksums=origin.checksums,
        earlier=[to_message(EarlierAssessment, one) for one in earlier],
    )
    try:
        with connected(server) as client:
            document, *others = client.runs.WriteReport(request)
    except ServiceError as failure:
        if failure.code == Code.UNIMPLEMENTED:
            return None
        raise
    # A server does not choose where files go.
    files = {Path(one.file).name: one.content for one in others}
    write_files(page, document.content, files)
    return Report(page, tuple(folder / name for name in files), tuple(document.problems))
