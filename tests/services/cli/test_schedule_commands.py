from pathlib import Path

import pytest
from tests.support.processes import lithodes, lithodes_json, serving

pytestmark = pytest.mark.slow

SEASON = Path(__file__).parents[3] / "examples/season"


def test_a_schedule_is_made_changed_listed_and_fired(tmp_path):
    with serving(tmp_path / "store.duckdb") as (_, address):
        at = ("--server", address)
        lithodes("store-stock", "east", "aigkc-east", "--season", SEASON, *at)
        weekly = ("schedule", "east", "--stock", "east", "--cron", "0 6 * * MON", *at)
        assert "nosuch" in lithodes(*weekly, "--strategy", "nosuch").stderr
        lithodes(*weekly)
        lithodes("reschedule", "east", "--pause", "--cron", "0 7 * * TUE", *at)
        (listed,) = lithodes_json("schedules", *at)["schedules"]
        assert (listed["cron"], listed["paused"]) == ("0 7 * * TUE", True)
        fired = lithodes_json("fire", "east", *at)["current"]["advice"]
        assert fired["tac"] == pytest.approx(
            lithodes_json("season", "stocks/east", *at)["tac"]["tac"]
        )
        lithodes("store-stock", "east", "aigkc-east", "--season", SEASON, *at)
        stale = lithodes("advice", "east", *at)
        assert stale.returncode == 3
        assert "this advice is stale. The schedule is paused" in stale.stdout
