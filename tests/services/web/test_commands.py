"""`advice` and `runs` tell what the page does, and `demo` starts one."""

import json
import os
import re
import signal
import subprocess

import pytest
from tests.support.processes import LITHODES
from tests.support.web import fetch, fetch_json
from typer.testing import CliRunner

from lithodes_services.cli import app

pytestmark = pytest.mark.slow


def command(site, token, *words):
    words, environment = [*words, "--server", site.address], {"LITHODES_TOKEN": token}
    return CliRunner().invoke(app, words, env=environment, catch_exceptions=False)


def test_advice_and_runs_tell_the_pages_story(site, renewed):
    facts = fetch_json(site.url, f"{renewed.path}.json", site.reader)
    told = command(site, site.reader, "advice", renewed.schedule.name)
    ofl = f"{renewed.second.advice.ofl:,.2f} t"
    assert told.exit_code == 0
    story = ("420,000 lb", "70.0%", "2003-10-28", ofl, "rose by 210,000 lb", "06:00 HST")
    assert [one for one in story if one not in told.stdout] == []
    assert command(site, site.reader, "advice", renewed.stock.name).stdout == told.stdout
    as_json = json.loads(
        command(site, site.reader, "advice", renewed.schedule.name, "--json").stdout
    )
    assert as_json["current"]["run"] == renewed.second.run
    assert as_json["advice"] == facts["advice"]
    assert as_json["standing"]["fisheries"] == facts["fisheries"]
    listed = command(site, site.reader, "runs", "--stock", renewed.stock.name).stdout
    assert re.search(rf"{renewed.second.run} .* HST .* {ofl} .* current advice", listed)
    assert listed.count("current advice") == 1


def test_held_advice_fails_the_command_and_says_what_to_do(site, held):
    told = command(site, site.writer, "advice", held.schedule.name)
    assert told.exit_code == 3
    assert told.stdout.index("SERIOUS") < told.stdout.index("is stale") < told.stdout.index("OFL")
    assert f"lithodes accept {held.schedule.name}" in told.stdout
    assert command(site, site.writer, "advice", held.schedule.name, "--strict").exit_code == 4
    assert re.search(rf"{held.second.run} .* HELD", command(site, site.writer, "runs").stdout)


def test_a_masked_limit_is_never_printed_as_a_number(site, confidential):
    for words in (("advice", confidential.schedule.name), ("runs", confidential.firing.run)):
        told = command(site, site.reader, *words).stdout
        assert told.count("masked") >= 3
        assert not re.search(r"\bnan\b|654,321", told)


def test_one_command_serves_a_simulated_season_and_leaves_nothing(tmp_path):
    words = [LITHODES, "demo", "--web", "127.0.0.1:0", "--listen", "127.0.0.1:0"]
    within = {"cwd": tmp_path, "env": os.environ | {"TMPDIR": str(tmp_path)}}
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, **within) as process:
        try:
            url = next(one for one in process.stdout if one.startswith("The page")).split()[-1]
            east, pribilof, west = stocks = fetch_json(url, "/stocks.json")["stocks"]
            assert all(0.2 < one["fisheries"][0]["share_of_tac"] < 1 for one in stocks)
            assert not any(one["fisheries"][0]["findings"] for one in stocks)
            assert [one["advice"][0]["reason"] for one in (east, west)] == ["", "newer_data"]
            assert pribilof["advice"][0]["limits"]["ofl"] == pytest.approx(92.78, abs=0.01)
            for path in ("/", "/stocks/east", "/stocks/pribilof", "/runs", "/runs/1"):
                assert "SIMULATED DATA" in fetch(url, path).text
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0
        finally:
            process.kill()
    assert list(tmp_path.iterdir()) == []
