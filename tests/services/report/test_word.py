"""The SAFE chapter in Word, read back as a Word file."""

import io
import re
import zipfile
from dataclasses import replace

import docx
import numpy as np
import pytest
from docx.oxml.ns import qn
from PIL import Image
from tests.support.reports import Chapter
from tests.support.stocks import small_stock

import lithodes
from lithodes import InputError
from lithodes.results import Column, Finding, Table
from lithodes_services.report import parts, write_report
from lithodes_services.report.destination import require_writable, write_files
from lithodes_services.report.drawers import Drawers
from lithodes_services.report.drawing import Drawn
from lithodes_services.report.parts import Exhibit, Page
from lithodes_services.report.png import png_of
from lithodes_services.report.rendering import Rendering

TITLE = 'Crab </w:t> & "co"\x01\ud800 蟹'
COLUMNS = {name: Column(name) for name in "abcd"}
CATCHES = [
    {"series": "landed", "year": year, "observed": tonnes}
    for year, tonnes in ((2000, 300), (2001, 200), (2002, 137.5))
]


def written(file, *results, **options):
    """With a blank picture for each figure, since drawing is slow."""
    blank = Drawn(b"", png_of(np.zeros((2, 4, 4), np.uint8), 300, ""))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Drawers, "draw_all", lambda _, figures: [blank for _ in figures])
        assert write_report(file, *results, workers=1, **options).problems == ()
    return Chapter(file)


@pytest.fixture(scope="module")
def fit():
    management = {"vessels": {"2001": 3, "2002": 2}, "previous_ofl": {"2002": 500}}
    stock = small_stock({"management": management}, catch=CATCHES)
    return lithodes.assess(stock), stock


@pytest.fixture(scope="module")
def chapter(fit, tmp_path_factory):
    return written(tmp_path_factory.mktemp("word") / "chapter.docx", fit[0], stock=fit[1])


@pytest.fixture(scope="module")
def tier_5():
    return lithodes.assess("aigkc-tier5")


def test_it_has_the_councils_outline(chapter):
    first = [p.text for p in chapter.document.paragraphs if p.style.name == "Heading 1"]
    letters = [f"{one}." for one in "ABCDEFGH"]
    assert [one.split()[0] for one in first] == [
        *("Executive", *letters, "Literature", "Tables", "Figures")
    ]
    assert chapter.table("specifications (t)")[0] == "5. Management performance"
    assert chapter.table("specifications (million lb)")[0] == "5. Management performance"
    assert chapter.table("Basis for the OFL")[0] == "6. Basis for the OFL"
    assert chapter.table("buffer between")[0] == "2. Specification of the ABC"
    assert chapter.table("Risk table")[0] == "2. Specification of the ABC"
    assert chapter.table("Fishery history")[1][1][0] == "2000/01"
    assert chapter.table("negative log-likelihoods")[0] == "Tables"
    assert "Further results" not in chapter.text


def test_the_text_gives_the_advice_and_marks_the_authors_places(fit, chapter):
    ofl = fit[0].advice.ofl
    assert (
        f"(OFL) for 2003/04 is {ofl:.1f} t ({ofl * 2204.62262e-6:.4f} million lb)" in chapter.text
    )
    notes = [p.text for p in chapter.document.paragraphs if p.style.name == "Note to Author"]
    assert all(one.startswith("[Author: ") for one in notes)
    assert any("Crab Plan Team" in one for one in notes)


def test_every_table_and_figure_is_numbered_by_a_field_and_cited(chapter):
    xml = chapter.document.element.body.xml
    shown = r" (?:\\[^<]*)?</w:instrText>.*?<w:t [^>]*>(\d+)<"
    marked = re.findall(rf'w:name="(_Ref\d+)".*?SEQ (\w+){shown}', xml, re.DOTALL)
    numbers = {bookmark: number for bookmark, _, number in marked}
    assert len(numbers) == len(marked)
    for bookmark, number in re.findall(rf"REF (_Ref\d+){shown}", xml, re.DOTALL):
        assert numbers[bookmark] == number
    text = chapter.text.partition("\nTables\n")[0]
    for kind in ("Table", "Figure"):
        own = [int(number) for _, one, number in marked if one == kind]
        assert own == list(range(1, len(own) + 1))
        lists = " ".join(re.findall(rf" {kind}s? ((?:\d+(?:, | and | to )?)+)", text))
        spans = re.findall(r"(\d+)(?: to (\d+))?", lists)
        cited = [n for first, last in spans for n in range(int(first), int(last or first) + 1)]
        assert sorted(cited) == own != []


def test_tables_repeat_their_headings_and_fit_the_page(chapter):
    for table in chapter.document.tables:
        assert table.rows[0]._tr.trPr.find(qn("w:tblHeader")) is not None
        assert sum(column.width.inches for column in table.columns) <= 6.5
    assert "PAGE" in chapter.document.sections[0].footer._element.xml


def test_it_has_the_pages_tables_with_the_same_masks(fit, chapter, undrawn):
    page = undrawn(fit[0], stock=fit[1])
    cells = [cell for _, _, rows in chapter.tables for row in rows for cell in row]
    masked = sum(tag == "td" and "masked" in own.get("class", "") for tag, own in page.tags)
    assert cells.count("confidential") == masked > 8
    assert "200.0" in chapter.text
    assert "137.5" not in chapter.text
    assert "The catch of 2002/03 is confidential." in chapter.text
    assert "SHA-256" not in chapter.text


def test_alarms_stand_above_the_ofl_and_on_every_page(tier_5, tmp_path):
    serious = Finding("made_up", "serious", "The catch is in pounds\x00.")
    result = replace(tier_5, stock=TITLE, simulated=True, converged=False, findings=(serious,))
    chapter = written(tmp_path / "c.docx", result)
    above = chapter.text.partition("OFL for")[0]
    assert above.startswith('Crab </w:t> & "co"   蟹\n')
    assert "The catch is in pounds" in above
    assert "NOT at a converged fit" in above
    assert "SIMULATED DATA: not advice. NOT A CONVERGED FIT." in chapter.header


def test_figures_have_300_dots_to_the_printed_inch_and_words_for_the_blind(tier_5, tmp_path):
    write_report(tmp_path / "c.docx", tier_5, stock="aigkc-tier5")
    document = docx.Document(tmp_path / "c.docx")
    captions = [one.text for one in document.paragraphs if one.text.startswith("Figure ")]
    assert len(captions) > 1
    for shape, caption in zip(document.inline_shapes, captions, strict=True):
        picture = shape._inline.graphic.graphicData.pic.blipFill.blip.embed
        image = Image.open(io.BytesIO(document.part.related_parts[picture].blob))
        assert image.width / shape.width.inches >= 300
        assert shape._inline.docPr.get("descr") == caption.partition(". ")[2]


def test_a_long_table_of_words_is_in_landscape_under_the_same_stamp():
    words = Table.of("t", "Words.", [dict.fromkeys("abcd", "many words " * 8)] * 30, **COLUMNS)
    page = Page("Crab", "", True, [parts.Chapter("All", [Exhibit(words)])])
    with Drawers(1) as drawers:
        document = docx.Document(io.BytesIO(Rendering("files", drawers).word(page)))
    assert [one.page_width.inches for one in document.sections] == [8.5, 11, 8.5]
    assert all("SIMULATED" in one.header.paragraphs[-1].text for one in document.sections)


def test_any_other_result_is_an_appendix(tier_5, tmp_path):
    chapter = written(tmp_path / "c.docx", lithodes.compare(tier_5, tier_5, labels=["a", "b"]))
    assert (chapter.headings[0], chapter.headings[-1]) == ("Advice", "About this run")
    assert "[Author" not in chapter.text


def test_the_same_run_gives_the_same_file_and_replaces_it(tier_5, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    assert "Written on 14 November 2023 by Lithodes" in written(tmp_path / "c.docx", tier_5).text
    first = (tmp_path / "c.docx").read_bytes()
    written(tmp_path / "c.docx", tier_5)
    assert (tmp_path / "c.docx").read_bytes() == first


def typed_in(file):
    document = docx.Document(file)
    document.add_paragraph("A week's work.")
    document.save(file)


def added_to(file):
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("word/comments.xml", "<mine/>")


@pytest.mark.parametrize("change", [typed_in, added_to, lambda file: file.write_text("Mine")])
def test_an_authors_work_is_never_replaced(tier_5, tmp_path, change):
    written(file := tmp_path / "c.docx", tier_5)
    change(file)
    before = {one: one.read_bytes() for one in tmp_path.rglob("*.*")}
    with pytest.raises(InputError, match="has been edited"):
        require_writable(file)
    # As when it is saved during the fit.
    with pytest.raises(InputError, match="has been edited"):
        write_files(file, b"new", {})
    assert {one: one.read_bytes() for one in tmp_path.rglob("*.*")} == before
