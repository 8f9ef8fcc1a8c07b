"""One real server on loopback, with an account of each role. Tests share it, so names vary."""

from types import SimpleNamespace

import pytest
from tests.support.processes import serving
from tests.support.service import unruly_environment
from threadpoolctl import threadpool_limits

from lithodes_services.access.accounts import issue_token
from lithodes_services.access.caller import Role
from lithodes_services.rpc.client import Client


@pytest.fixture(autouse=True)
def one_thread():
    """As the command has it. A plugin of pytest may load NumPy before its variable can be set."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def environment(tmp_path_factory):
    return unruly_environment(tmp_path_factory.mktemp("site"))


@pytest.fixture(scope="session")
def service(tmp_path_factory, environment):
    folder = tmp_path_factory.mktemp("service")
    accounts, store = folder / "accounts.toml", folder / "it's a store.duckdb"
    tokens = {role: issue_token(accounts, f"the-{role}", role.value) for role in Role}
    options = ("--accounts", accounts, "--queue", 3, "--memory-limit", 2048)
    with serving(store, *options, env=environment) as (_, address):
        yield SimpleNamespace(address=address, store=store, tokens=tokens)


@pytest.fixture(scope="session")
def writer(service):
    with Client(service.address, token=service.tokens["writer"]) as client:
        yield client


@pytest.fixture(scope="session")
def reader(service):
    with Client(service.address, token=service.tokens["reader"]) as client:
        yield client


@pytest.fixture(scope="session")
def admin(service):
    with Client(service.address, token=service.tokens["admin"]) as client:
        yield client


@pytest.fixture(scope="session")
def sender(service):
    with Client(service.address, token=service.tokens["sender"]) as client:
        yield client


@pytest.fixture
def store(tmp_path):
    return tmp_path / "runs.duckdb"


@pytest.fixture
def gate(tmp_path):
    """A file that an unruly fit waits for."""
    yield tmp_path / "gate"
    (tmp_path / "gate").touch()
