"""Every command gives the same result with --server."""

import csv
import json
import shutil
from pathlib import Path

import duckdb
import pytest
from tests.support.cpue import csv_text, pots
from tests.support.gmacs import SHARED, needs_shared
from tests.support.service import SEASON, STRATEGY, new_id
from tests.support.spatial import simulated
from typer.testing import CliRunner

from lithodes import InputError
from lithodes_services.cli import app

pytestmark = pytest.mark.slow

PLACED = simulated(200, 2, seed=1)
TABLES = {
    "survey.csv": "year,biomass_t,cv\n2001,120,0.2\n2003,310,0.25\n2004,0,\n2007,90,0.3\n",
    "cpue.csv": "year,cpue,cv\n2001,1.1,0.2\n2003,3.4,0.1\n2005,2.2,0.1\n2007,0.8,0.2\n",
    "placed.csv": PLACED["simulated_pots"].to_csv(index=False),
    "grid.csv": PLACED["grid"].to_csv(index=False),
    "mesh/vertices.csv": "x,y\n-1,-1\n201,-1\n201,101\n-1,101\n100,50\n",
    "mesh/triangles.csv": "a,b,c\n1,2,5\n2,3,5\n3,4,5\n4,1,5\n",
    "areas.csv": "year,where,mmb,cv\n2001,a,12,0.2\n2003,a,31,0.2\n2001,b,50,0.1\n2003,b,20,0.1\n",
    "observer.csv": "pot,year,pot_lifts,sublegal,legal_discarded,legal_retained,discarded_lb,"
    "retained_lb\n1,2012,1,90,10,100,150,290\n2,2012,1,70,5,120,110,350\n3,2013,1,60,4,90,99,270\n",
    "tickets.csv": "year,pot_lifts,retained,retained_lb\n2012,90,9900,32000\n2013,80,7000,21000\n",
    "samples.csv": "year,vessel,date,size,count\n2012,a,2012-09-01,104,3\n2012,b,2012-09-02,112,5",
    "gear.csv": "block,area\n3,5\n1,10\n2,20\n",
    "knots.csv": "soak\n1\n7.5\n14\n20\n",
    "lifts.csv": csv_text(pots()),
    "so-far/season.toml": SEASON.decode(),
    "so-far/landings.csv": "date,pot_lifts,retained,retained_lb\n2003-10-20,90,900,3600\n",
    "data/catch.csv": "series,year,observed\nlanded,2002,100\n",
    "scenario/stock.toml": 'format = 1\nbase = "../stock-0"\nadvice.abc.buffer = 0.5',
}
COUNTS = "lifts.csv --count crab --effort pots"


def written(folder):
    return {file.name: file.read_text(encoding="utf-8") for file in Path(folder).iterdir()}


@pytest.fixture
def run(service, tmp_path, stock_folder, monkeypatch):
    """Runs a command in this process, among the tables above and the small stock."""
    stock_folder({"management": {"strategy": STRATEGY}})
    for name, text in TABLES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LITHODES_TOKEN", service.tokens["writer"])

    def invoke(command, remote=True):
        server = f" --server {service.address}" if remote else ""
        return CliRunner().invoke(app, command + server, catch_exceptions=False)

    return invoke


@pytest.mark.parametrize(
    "command",
    [
        "assess stock-0",
        "assess scenario --data data",
        "assess pigkc",
        "assess pigkc-tier5",
        "assess aigkc --no-fit",
        pytest.param(
            f"assess {SHARED}/smbkc-2024 --start {SHARED}/smbkc-2024/gmacs.par --no-fit "
            "--biomass-unit t",
            marks=needs_shared,
            id="gmacs",
        ),
        "tac stock-0 --set rate=0.02 --set reference_years=[2001,2002]",
        "project stock-0 --catch 100 --years 3 --paths 20 --draws 0 --seed 5 "
        "--recruitment lognormal --recruitment-set sd=0.3",
        "closed-loop stock-0 --replicates 2 --years 2 --no-refit --strategy catch=50",
        "closed-loop stock-0 --truth scenario --data data --replicates 2 --years 2 --strategy own "
        "--strategy rate=0.02,reference_years=[2001,2002] --strategy ofl --seed 4",
        "season stock-0 so-far",
        "residuals stock-0",
        "compare stock-0 scenario",
        "smooth survey.csv --zeros drop --prior 0 1 --last-year 2009",
        "discards observer.csv tickets.csv --methods Ratio,LNR.lb --approaches '' --replicates 100",
        "catch-at-size samples.csv --breaks 100:120:5 --weighting pooled --keep vessel=a,b",
        f"cpue {COUNTS} --terms 'vessel, ns(soak, 2:3)' --blocks gear.csv --trim soak:5:95 "
        "--trim crab:0:99 --least-gain 0.001 --years 2010-2030",
        f"soak-curve {COUNTS} --soak soak --standard-days 3 --period 2010-2030",
        f"leslie {COUNTS} --time month",
        "clean-cpue lifts.csv --drop-empty crab",
        "smooth areas.csv --sigma by-stratum --column biomass_kg=mmb --column stratum=where",
        "spatial-index placed.csv --count crab --x x_km --y y_km --grid grid.csv --mesh mesh "
        "--family negbin --terms s(depth)",
        "smooth survey.csv --zeros drop --relative-index cpue.csv --catchability shared",
        "catch-at-size samples.csv --breaks 100:120:5 --weighting pooled --sample-size bootstrap "
        "--column trip=date --replicates 100 --seed 2",
        "cpue lifts.csv --count crab --family delta_lognormal --column effort=pots --terms vessel",
        f"cpue {COUNTS} --family delta_gamma --knots knots.csv "
        """--force 's(soak), te(month, block), s(vessel, bs = "re")'""",
        "discards observer.csv tickets.csv --methods LNR --column observer.pot_lifts=POT_LIFTS",
    ],
)
def test_the_json_and_the_tables_are_the_same(run, command):
    local = run(f"{command} --json --tables local", remote=False)
    remote = run(f"{command} --json --tables remote")
    assert (remote.exit_code, local.exit_code) == (0, 0)
    assert remote.stdout == local.stdout
    assert remote.stderr.startswith("Stored as runs/")
    assert written("remote") == written("local")


@pytest.mark.parametrize("command", [f"cpue {COUNTS} --residuals", "clean-cpue lifts.csv --out"])
def test_a_written_table_is_the_same(run, command):
    run(f"{command} local.csv", remote=False)
    run(f"{command} remote.csv")
    assert Path("remote.csv").read_text() == Path("local.csv").read_text()


@pytest.mark.parametrize(
    "command",
    [
        f"cpue {COUNTS} --terms 'ns(depht, 3)'",
        "smooth survey.csv",
        "smooth survey.csv --zeros drop --sigma 99",
        "tac stock-0 --strategy nowhere",
        "project stock-0 --years 0",
        "discards tickets.csv observer.csv",
    ],
)
def test_bad_input_gets_the_same_message(run, command):
    messages = []
    for remote in (False, True):
        with pytest.raises(InputError) as caught:
            run(command, remote)
        messages.append((str(caught.value), caught.value.place, caught.value.field))
    assert messages[0] == messages[1]


def test_the_servers_plugins_are_listed(run):
    local, remote = (json.loads(run("plugins --json", on).stdout) for on in (False, True))
    extra = [one for one in remote["plugins"] if one not in local["plugins"]]
    assert {(one["name"], one["source"]) for one in extra} == {
        ("unruly", "unruly 0.7"),
        ("kinked", "unruly 0.7"),
    }


def test_a_run_is_shown_repeated_compared_and_exported(run):
    fitted = run("assess stock-0 --json")
    name, result = fitted.stderr.splitlines()[0].split()[-1], json.loads(fitted.stdout)
    assert json.loads(run(f"runs {name} --json").stdout)["assessment"] == result
    again = json.loads(run(f"repeat {name} --json").stdout)
    assert (again["assessment"], again["source_run"]) == (result, name)
    assert "Inputs that differ: none." in run(f"compare {name} {again['name']} --figures").stdout
    assert again["name"] in run("runs --kind fit").stdout

    run(f"export advice advice.csv --run {name}")
    (row,) = csv.DictReader(Path("advice.csv").read_text().splitlines())
    assert (float(row["ofl"]), row["tier"]) == (result["advice"]["ofl"], result["advice"]["tier"])
    run(f"export figures figures.parquet --run {name}")
    query = "SELECT year, value FROM 'figures.parquet' WHERE quantity = 'mmb'"
    with duckdb.connect() as analyst:
        assert analyst.sql(query).fetchall() == [(o["year"], o["value"]) for o in result["mmb"]]
    with pytest.raises(InputError, match="already exists"):
        run("export runs advice.csv")


def test_a_stock_is_stored_scheduled_and_named_in_other_commands(run):
    key = new_id()
    first = f"Stored as stocks/{key}@1\n"
    assert run(f"store-stock {key} stock-0 --season so-far").stdout.startswith(first)
    assert run(f"store-stock {key} scenario").stdout.startswith(f"Stored as stocks/{key}@2\n")
    for stored, local in ((f"stocks/{key}@1", "stock-0"), (f"stocks/{key}", "scenario")):
        assert run(f"assess {stored}").stdout == run(f"assess {local}", remote=False).stdout
    run(f"schedule {key} --stock stocks/{key} --cron '0 6 1 1 *'")
    none_yet = run(f"advice {key}")
    assert (none_yet.exit_code, "There is no advice yet.\n" in none_yet.stdout) == (3, True)


def test_a_stored_stocks_earlier_runs_fill_its_status_table(run, tmp_path):
    stock = new_id()
    shutil.copytree(Path(__file__).parents[3] / "examples/small-stock", "old")
    Path("new").mkdir()
    Path("new/catch.csv").write_text("series,year,observed\nlanded,2025,340\n")
    assert run("next-year old next --data new --simulated", remote=False).exit_code == 0
    run(f"store-stock {stock} old")
    set_then = json.loads(run(f"tac stocks/{stock} --json").stdout)
    # A later run with a serious finding is not what was set.
    catch = Path("old/catch.csv")
    catch.write_text(catch.read_text().replace("landed,2024,616", "landed,2024,6160"))
    run(f"store-stock {stock} old")
    assert run(f"assess stocks/{stock} --strict").exit_code == 4
    run(f"store-stock {stock} next")
    assert run(f"assess stocks/{stock} --tables out").exit_code == 0
    rows = csv.DictReader(written("out")["status.csv"].splitlines())
    row = next(one for one in rows if one["season"] == "2025/26")
    assert [float(row[name]) for name in ("ofl", "abc", "tac")] == pytest.approx(
        [set_then[name] for name in ("ofl", "abc", "tac")]
    )
    assert "OFL, ABC: runs/" in row["source"]
