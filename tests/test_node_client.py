"""A client in another language, built from the proto files alone, against the real server."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import lithodes
from lithodes.stocks.stock_folder import write_folder
from lithodes_services.access.accounts import issue_token
from tests.support.access import Authority
from tests.support.processes import serving
from tests.support.stocks import small_draft

EXAMPLE = Path(__file__).parents[1] / "examples/node"

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not (shutil.which("node") and (EXAMPLE / "node_modules/@grpc/grpc-js").is_dir()),
        reason="needs node, and `npm install` in examples/node",
    ),
]


def test_node_gets_the_same_advice_over_tls_and_reads_the_errors(tmp_path):
    write_folder(small_draft(), stock := tmp_path / "stock")
    expected = lithodes.assess(stock).advice
    authority, accounts = Authority(tmp_path), tmp_path / "accounts.toml"
    certificate, key = authority.issue("server", "localhost")
    tokens = {role: issue_token(accounts, role, role) for role in ("reader", "writer")}
    options = ("--tls-cert", certificate, "--tls-key", key, "--accounts", accounts)

    with serving(tmp_path / "store.duckdb", *options) as (_, address):

        def node(role, *arguments):
            environment = {"LITHODES_CA": str(authority.file), "LITHODES_TOKEN": tokens[role]}
            done = subprocess.run(
                [
                    "node",
                    EXAMPLE / "client.js",
                    address.replace("127.0.0.1", "localhost"),
                    *arguments,
                ],
                env=os.environ | environment,
                capture_output=True,
                text=True,
                timeout=300,
                check=False,
            )
            return json.loads(done.stderr.splitlines()[-1] if done.returncode else done.stdout)

        first, retried = node("writer", stock, "same-id"), node("writer", stock, "same-id")
        denied = node("reader", stock)
        (stock / "catch.csv").write_text("series,year,observed\nlanded,2000,many\n")
        failed = node("writer", stock)

    assert first == retried
    assert (first["caller"], first["tier"]) == ("writer", expected.tier)
    assert (first["ofl"], first["abc"]) == pytest.approx((expected.ofl, expected.abc), rel=1e-9)
    assert first["abc_with_a_buffer_of_30_percent"] == pytest.approx(0.7 * expected.ofl)
    assert str(first["ofl"])[:8] in first["advice_csv"]
    assert (denied["status"], denied["reason"]) == ("PERMISSION_DENIED", "WRITER_REQUIRED")
    assert (failed["status"], failed["field"]) == ("INVALID_ARGUMENT", "observed")
