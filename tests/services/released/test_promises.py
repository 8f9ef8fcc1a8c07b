"""What released versions promised: their stores still open, and their API is still served."""

import json
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from tests.services.released import make_store as made
from tests.support.processes import eventually, lithodes, serving
from tests.support.receivers import webhook

from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1.service_pb2 import RepeatRunRequest
from lithodes_services.rpc.v1.stocks_pb2 import ListRecordChangesRequest
from lithodes_storage import backup

pytestmark = pytest.mark.slow

ARCHIVES = sorted(made.HERE.glob("*.tar.xz"))
PROTO = made.HERE.parents[2] / "proto"


def as_known_to(old, new):
    """Later versions may add fields."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: as_known_to(old[key], new[key]) for key in old if key in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(as_known_to, old, new))
    return new


def test_each_releases_store_is_kept():
    assert {"0.1.0.tar.xz", "0.2.0.tar.xz"} <= {one.name for one in ARCHIVES}


@pytest.mark.parametrize("archive", ARCHIVES, ids=lambda path: path.name)
def test_a_released_store_opens_whole_and_its_work_goes_on(archive, tmp_path):
    store = tmp_path / made.STORE
    with tarfile.open(archive) as packed:
        store.write_bytes(packed.extractfile(made.STORE).read())
        then = json.load(packed.extractfile(made.ANSWERS))
    assert backup.verify(store) == made.FINISHED_RUNS
    assert then["advice"]["current"]["run"] == made.SEASON_RUN
    assert then["operations/3"]["error"]["reason"] == "INVALID_INPUT"
    owed = then.pop("owed", None)
    with (
        webhook() as hook,
        serving(store, "--notify", made.notify_file(tmp_path, hook)) as (_, address),
        Client(address) as client,
    ):
        now = made.answers(client) | (made.answers_on_tickets(client) if owed else {})
        assert as_known_to(then, now) == then
        if owed:
            assert then["standing"]["fisheries"][0]["landed_lb"] == 30_000 + 21_000 + 10_000
            assert as_known_to(owed, eventually(lambda: hook.taken)[0]) == owed
        for number in range(1, made.FINISHED_RUNS + 1):
            out = tmp_path / f"tables-{number}"
            at = ("--server", address, "--strict", "--tables", out)
            shown = lithodes("runs", f"runs/{number}", *at)
            assert (shown.returncode, "left out" in shown.stderr) == (0, False), shown.stderr
            result = client.result(f"runs/{number}")
            assert all(one in shown.stdout for one in result.warnings)
            assert {one.stem for one in out.iterdir()} == {*result.tables, "columns"}
        assert lithodes("advice", "weekly", "--strict", "--server", address).returncode == 0
        assert client.calculate(client.assessments.Fit, made.TIER_5).name == made.TIER_5_RUN
        # These read the stocks as that version resolved them. A fit is good to its gradient.
        rho = client.wait(made.UNFINISHED).retrospective.mohns_rho
        assert rho == pytest.approx(then["runs/4"]["retrospective"]["mohns_rho"], abs=1e-4)
        again = client.calculate(client.assessments.RepeatRun, RepeatRunRequest(name="runs/1"))
        tac = then[made.SEASON_RUN]["season"]["tac"]
        assert (again.season.tac.ofl, again.season.tac.tac) == pytest.approx(
            (tac["ofl"], tac["tac"]), rel=1e-4
        )
        its_season_takes_tickets(client, tmp_path, then["advice"]["current"]["advice"]["landed_lb"])


def its_season_takes_tickets(client, folder, landed_lb):
    """The landings that it had stay, and one of them can be voided though it has no number."""
    assert client.standing(made.STOCK).fisheries[0].landed_lb == landed_lb
    (tickets := folder / "tickets.csv").write_text(
        "ticket,date,pot_lifts,retained,retained_lb,void\n"
        "7,2023-09-20,400,15000,66000,\n,2023-09-17,2000,74000,327100,yes\n"
    )
    history = ListRecordChangesRequest(parent=made.STOCK)
    before = [one.effect for one in client.stocks.ListRecordChanges(history).changes]
    for _ in range(2):
        assert client.send_landings(made.STOCK, tickets).retained_lb == landed_lb + 66_000 - 327_100
    after = [one.effect for one in client.stocks.ListRecordChanges(history).changes]
    assert after == ["added", "voided", *before]


@pytest.mark.parametrize(
    ("replacement", "is_allowed"),
    [
        ("double ofl = 9;\n  double added = 99;", True),
        ("double overfishing_limit = 9;", False),
        ("double ofl = 99;", False),
        ("float ofl = 9;", False),
    ],
)
def test_the_api_may_grow_and_may_not_change(tmp_path, replacement, is_allowed):
    changed = shutil.copytree(PROTO, tmp_path / "proto") / "lithodes/v1/assessment.proto"
    changed.write_text(changed.read_text().replace("double ofl = 9;", replacement))
    buf = Path(sys.executable).with_name("buf")
    command = [buf, "breaking", tmp_path / "proto", "--against", PROTO / "released.binpb"]
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    assert finished.returncode == (0 if is_allowed else 100), finished.stdout + finished.stderr
