import pytest
from tests.support.service import fit_request, refused

from lithodes_services.rpc.v1.service_pb2 import ComputeOflRequest

pytestmark = pytest.mark.slow


def test_a_run_that_was_only_evaluated_gives_no_ofl(writer):
    run = writer.calculate(writer.assessments.Fit, fit_request(no_fit=True))
    with refused("FIT_NOT_CONVERGED", "run"):
        writer.call(writer.assessments.ComputeOfl, ComputeOflRequest(run=run.name))
