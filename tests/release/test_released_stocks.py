from pathlib import Path

import pytest

import lithodes
from lithodes_services.access.accounts import Accounts
from lithodes_services.notifications.settings import read_notifications

STOCKS = Path(__file__).with_name("stocks")
SECOND = STOCKS / "0.2.0"
# Results are as their version gave them. They show that a format keeps its meaning, and no more.
OBJECTIVE = 284.0670818008102


@pytest.mark.parametrize(("folder", "added"), [("stock", 0), ("scenario", 10)])
def test_a_released_folder_gives_the_same_objective_at_its_starts(folder, added):
    result = lithodes.assess(STOCKS / "0.1.0" / folder, fit=False)
    assert result.simulated
    assert result.objective == pytest.approx(OBJECTIVE + added, rel=1e-9)


def test_a_year_that_was_opened_keeps_its_starts_history_and_risks():
    result = lithodes.assess(SECOND / "stock", fit=False)
    assert result.objective == pytest.approx(73.22340376416578, rel=1e-9)
    set_in_2025 = result.tables["status"].query("season == '2025/26' and unit == 't'").iloc[0]
    assert (set_in_2025.ofl, set_in_2025.retained_catch) == pytest.approx((1129 * 0.45359237, 340))
    assert result.tables["risk"].reason[0] == "Invented, like the rest."


def test_a_survey_stock_gives_the_same_ofl():
    assert lithodes.assess(SECOND / "survey").advice.ofl == pytest.approx(486.8542, rel=1e-6)


def test_a_saved_result_is_compared_and_gives_starts():
    saved = SECOND / "last-year.json"
    result = lithodes.assess(SECOND / "stock", start=saved)
    ofls = lithodes.compare(saved, result).tables["advice"].query("quantity == 'ofl'").value
    assert list(ofls) == pytest.approx([512.0602, 640.4658], rel=1e-5)


def test_a_seasons_tickets_count_by_their_lines_and_voids():
    (fishery,) = lithodes.unfinished_season(SECOND / "stock", SECOND / "season").fisheries
    assert fishery.progress.landed_lb == 36_000 + 4_400 + 30_500


def test_a_services_accounts_and_destinations_are_read():
    accounts = Accounts.read(SECOND / "service/accounts.toml")
    assert accounts.with_token("not a secret").role == "admin"
    assert accounts.with_certificate("fish-tickets").role == "sender"
    destinations = read_notifications(SECOND / "service/notify.toml").destinations
    assert list(destinations["managers"].shares) == [0.8, 1.0]
    assert destinations["dashboard"].url.get_secret_value() == "https://dashboard.example.org/crab"


def test_an_exported_gmacs_folder_keeps_its_mark():
    assert lithodes.check(SECOND / "gmacs").is_simulated
