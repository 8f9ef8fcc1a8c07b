"""A GAM over the service: its vessels' effects reach the writer, and no reader."""

import pytest
from tests.support.cpue import csv_text, pots
from tests.support.readers import everything, planted_in

from lithodes_services.rpc.requests import request_for

pytestmark = pytest.mark.slow


def test_a_vessels_effect_reaches_no_reader(writer, reader, tmp_path):
    (path := tmp_path / "pots.csv").write_text(csv_text(pots(400)).replace("V3", "Kittiwake"))
    asked = {"count": "crab", "family": "tweedie", "terms": "s(soak), s(vessel, bs = 're')"}
    request = request_for("standardize_cpue", {"table": path, **asked})
    operation = writer.call(writer.assessments.StandardizeCpue, request)
    run = writer.wait(operation)
    result = writer.result(run)
    (effect,) = result.table("random_effects").where(level="Kittiwake").cells("value")
    planted = {"vessel": "Kittiwake", "effect": effect, "index": result.index[0].value}

    def seen_by(client):
        said = everything(client, [run.name, operation.name])
        return planted_in("\n".join(said.values()), planted)

    assert seen_by(writer) == set(planted)
    assert seen_by(reader) == set()
