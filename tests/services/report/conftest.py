import pytest
from tests.support.reports import Written

from lithodes_services.report import write_report
from lithodes_services.report.drawers import Drawers
from lithodes_services.report.drawing import Drawn


@pytest.fixture
def undrawn(tmp_path, monkeypatch):
    """Writes a report without drawing its figures, which is slow, and keeps them as `canvases`."""

    def write(*results, **options):
        canvases = []

        def keep(_drawers, figures):
            canvases.extend(canvas for canvas, _ in figures)
            return [Drawn(b"", b"")] * len(canvases)

        with monkeypatch.context() as patch:
            patch.setattr(Drawers, "draw_all", keep)
            report = write_report(tmp_path / "report.html", *results, workers=1, **options)
        assert report.problems == ()
        written = Written(report.page)
        names = [path.stem.split("-", 2)[2] for path in written.files("*.png")]
        written.canvases = dict(zip(names, canvases, strict=True))
        return written

    return write
