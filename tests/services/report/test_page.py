"""One whole report, drawn, of a simulated two-sex stock whose names would be trouble as code."""

import base64
import re
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import pytest
from tests.support.reports import Written
from tests.support.sampled_stock import multinomial, sampled_draft

import lithodes
from lithodes_services.report import write_report

pytestmark = pytest.mark.slow

TITLE = '<script>alert("title")</script> {{ 7 * 7 }}'
SERIES = "=1+$\\bad{$<b>&\x01蟹"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    index = {"fleet": "trawl", "season": "fishery", "measure": "numbers", "catchability": 1}
    changes = {"title": TITLE, "simulated": ["indices"], "indices": {SERIES: index | {"cv": 0.3}}}
    draft = sampled_draft(multinomial(100), 100, changes)
    rows = draft.tables["indices"]
    rows += [replace(row, cells=row.cells | {"series": SERIES}) for row in rows[:3]]
    stock, page = draft.validated(), tmp_path_factory.mktemp("report") / "safe.html"
    with matplotlib.rc_context({"text.usetex": True}):
        assert write_report(page, lithodes.assess(stock), stock=stock, workers=2).problems == ()
    return Written(page)


def test_the_page_needs_nothing_else(report):
    assert not {tag for tag, _ in report.tags} & {"script", "link", "iframe", "object"}
    addresses = [own[key] for _, own in report.tags for key in ("src", "href") if key in own]
    assert all(one.startswith(("data:image/svg+xml;base64,", "#")) for one in addresses)


def test_every_figure_and_table_is_a_file(report):
    shown = [own["src"].partition(",")[2] for tag, own in report.tags if tag == "img"]
    assert list(map(base64.b64decode, shown)) == [one.read_bytes() for one in report.files("*.svg")]
    assert len(report.files("*.png")) == len(shown) > 15
    assert len(report.files("table-*.csv")) == len(re.findall(r"Table \d+\.", report.text))


def test_names_stay_text(report):
    assert TITLE in report.text
    drawn = ElementTree.parse(report.files("*fits-to-indices.svg")[0]).getroot()
    assert SERIES.replace("\x01", " ") in drawn.itertext()
    assert f"'{SERIES}" in {row["Series"] for row in report.table("indices")}


def test_every_file_says_that_it_is_simulated(report):
    assert report.text.startswith("SIMULATED DATA")
    assert all(b"SIMULATED DATA" in one.read_bytes() for one in report.files("*"))
