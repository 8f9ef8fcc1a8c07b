"""Has a service write a run's report, and saves it here."""

from pathlib import Path

from lithodes_services.cli.remote import connected
from lithodes_services.errors import Code, ServiceError
from lithodes_services.report.destination import folder_beside, write_files
from lithodes_services.report.writing import Report
from lithodes_services.rpc.v1.runs_pb2 import WriteReportRequest


def served_report(page: Path, server: str, run: str, unit_confirmed: bool) -> Report | None:
    """None from a service that is too old to write one."""
    folder = folder_beside(page)
    request = WriteReportRequest(name=run, folder=folder.name, unit_confirmed=unit_confirmed)
    try:
        with connected(server) as client:
            html, *others = client.runs.WriteReport(request)
    except ServiceError as failure:
        if failure.code == Code.UNIMPLEMENTED:
            return None
        raise
    # A server does not choose where files go.
    files = {Path(one.file).name: one.content for one in others}
    write_files(page, html.content, files)
    return Report(page, tuple(folder / name for name in files), tuple(html.problems))
