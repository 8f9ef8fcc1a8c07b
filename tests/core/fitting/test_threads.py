import pytest

import lithodes
from lithodes.fitting import differences


@pytest.mark.slow
def test_the_number_of_threads_changes_no_result(monkeypatch):
    monkeypatch.setattr(differences, "SECONDS_WORTH_A_THREAD", 0.0)
    results = []
    for threads in ("1", "3"):
        monkeypatch.setenv("LITHODES_THREADS", threads)
        results.append(lithodes.assess("aigkc-east"))
    assert results[0] == results[1]
