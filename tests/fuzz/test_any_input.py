"""Whatever is done to an input, it gives a result or an `InputError` that names a file.

`LITHODES_FUZZ=20 pytest tests/fuzz` tries twenty times as many cases, and new ones each time.
"""

import json
import os
from dataclasses import replace
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tests.fuzz import damage
from tests.fuzz.damage import EVERY_OPTION, draft_of, evaluated, files_in, refusal
from tests.support.gmacs import SHARED, needs_shared

from lithodes.assessment.sources import find_folder, read_draft
from lithodes.assessment.start_files import read_starts
from lithodes.engine.model import Model
from lithodes.errors import Place
from lithodes.files.table import read_table
from lithodes.kinds.settings import Settings
from lithodes.kinds.validation import validate
from lithodes.records.cpue.terms import MAX_DF, MAX_TERMS, Terms

FILES = files_in(EVERY_OPTION)
_TIMES = int(os.environ.get("LITHODES_FUZZ", "1"))


def cases(count):
    return settings(max_examples=count * _TIMES, derandomize=_TIMES == 1)


@cache
def every_option():
    return draft_of(FILES)


@cache
def space():
    return Model(every_option().validated()).space


def test_the_undamaged_stock_is_accepted():
    assert refusal(lambda: evaluated(every_option())) is None


@cases(60)
@given(st.data())
def test_damaged_settings(data):
    changed = data.draw(damage.damaged_settings(every_option().settings))
    failure = refusal(lambda: evaluated(replace(every_option(), settings=changed)))
    assert failure is None or failure.field or changed.get("type") != "length_based"


@pytest.mark.parametrize("name", ["aigkc-east", "aigkc-tier5", "aigkc", "nsrkc", "pigkc"])
@cases(10)
@given(st.data())
def test_a_bundled_stocks_damaged_settings(name, data):
    draft = bundled(name)
    refusal(replace(draft, settings=data.draw(damage.damaged_settings(draft.settings))).validated)


@cache
def bundled(name):
    return read_draft(find_folder(name))


@cases(60)
@given(st.data())
def test_a_stock_folder_with_a_damaged_file(data):
    name = data.draw(st.sampled_from(list(FILES)))
    files = FILES | {name: data.draw(damage.damaged_text(FILES[name]))}
    failure = refusal(lambda: evaluated(draft_of(files)))
    assert failure is None or failure.place.file in FILES


@cases(100)
@given(st.data())
def test_a_damaged_workbook(data):
    parts = damage.workbook_parts()
    name = data.draw(st.sampled_from([None, *parts]))
    if name is None:
        content = data.draw(damage.damaged_bytes(damage.packed(parts)))
    else:
        content = damage.packed(parts | {name: data.draw(damage.damaged_text(parts[name]))})
    failure = refusal(lambda: read_table(content, "catch.xlsx"))
    assert failure is None or failure.place.file == "catch.xlsx"


_STARTS = (
    b"name,value\nrecruitment.log_mean,6.5\nparameters.width,7\n",
    json.dumps({"parameters": [{"name": "parameters.width", "value": 7.5}]}).encode(),
    b"# theta[1]:\n6.5\n# rec_dev_est:\n0.1 -0.2 0.1\n",
)


@cases(100)
@given(st.sampled_from(_STARTS).flatmap(damage.damaged_text))
def test_a_damaged_start_is_refused_or_within_the_bounds(content):
    def start():
        x, _ = space().start_from(read_starts(content, "start"))
        assert ((space().lower <= x) & (x <= space().upper)).all()

    refusal(start)


class _Formula(Settings):
    terms: Terms


_WORDS = ("ns(", "factor(", "soak", "Month", "df=", "4", "2:8", "99", *"(),+*:_ \u0664")


@cases(100)
@given(st.lists(st.sampled_from(_WORDS), max_size=12).map("".join))
def test_model_terms_are_refused_or_within_their_limits(text):
    def read():
        terms = validate(_Formula, {"terms": text}, Place("terms")).terms
        assert len(terms) <= MAX_TERMS
        assert all(term.column and max(term.df or [1]) <= MAX_DF for term in terms)

    refusal(read)


@needs_shared
@pytest.mark.parametrize("case", ["smbkc-2024", "smbkc-2026"])
@cases(20)
@given(st.data())
def test_a_gmacs_folder_with_a_damaged_file(case, data):
    files = files_in(SHARED / case)
    if data.draw(st.booleans()):
        files["gmacs.pin"] = files["gmacs.par"]
    read = [name for name in files if name.endswith((".dat", ".ctl", ".prj", ".pin"))]
    name = data.draw(st.sampled_from(read))
    files[name] = data.draw(damage.damaged_text(files[name]))
    failure = refusal(lambda: evaluated(draft_of(files)))
    assert failure is None or failure.place.line or failure.field or name == "gmacs.dat"
