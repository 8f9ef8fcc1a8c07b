"""The page lets in whoever gRPC would, and nobody else."""

import signal
import socket
import ssl

import pytest
from tests.support.access import Authority
from tests.support.processes import eventually, lithodes, logged
from tests.support.web import fetch, fetch_json, serving_page

from lithodes_services.access.accounts import issue_token

pytestmark = pytest.mark.slow

PATHS = ("/", "/stocks.json", "/stocks/a", "/runs", "/runs/1.json", "/runs/1/report", "/other")


def sign_in(url, token, to="/", **options):
    return fetch(url, "/sign-in", method="POST", body=f"token={token}&to={to}", **options)


@pytest.mark.parametrize("path", PATHS)
def test_every_url_needs_an_account_that_may_read(site, path):
    statuses = [fetch(site.url, path, one).status for one in (None, "lith_wrong", site.sender)]
    assert statuses == [401, 401, 403]


@pytest.mark.parametrize("method", ["POST", "PUT", "PATCH", "DELETE"])
def test_not_even_an_admin_can_change_anything(site, method):
    assert {fetch(site.url, path, site.admin, method).status for path in PATHS} == {405}


def test_a_cookie_is_not_the_token_and_ends_with_it(site):
    token = issue_token(site.accounts, "leaving", "reader")
    reply = sign_in(site.url, token, "/runs")
    cookie, *attributes = reply.headers["Set-Cookie"].split("; ")
    assert (reply.status, reply.headers["Location"]) == (303, "/runs")
    assert token not in cookie
    assert {"HttpOnly", "SameSite=Lax"} <= set(attributes)
    page = fetch(site.url, "/runs", Cookie=cookie)
    assert (page.status, page.headers["Cache-Control"]) == (200, "no-store")
    issue_token(site.accounts, "leaving", "reader", replace=True)
    assert fetch(site.url, "/runs", Cookie=cookie).status == 401
    assert eventually(lambda: [o for o in logged(site.store, "page") if o["caller"] == "leaving"])
    assert not any(one in str(logged(site.store, "page")) for one in (token, cookie.split("=")[1]))


def test_signing_in_needs_a_good_token_and_leads_to_no_other_site(site):
    for token, status in (("", 401), ("lith_wrong", 401), ("%C3%A9%00", 401), (site.sender, 403)):
        reply = sign_in(site.url, token)
        assert (reply.status, reply.headers["Set-Cookie"]) == (status, None)
    assert sign_in(site.url, site.reader, Sec_Fetch_Site="cross-site").status == 403
    for to in ("//elsewhere.invalid", "https://elsewhere.invalid", "/%5Celsewhere.invalid"):
        assert sign_in(site.url, site.reader, to).headers["Location"] == "/"


def test_certificates_protect_the_page_as_they_do_grpc(tmp_path):
    authority, accounts = Authority(tmp_path), tmp_path / "accounts.toml"
    certificate, key = authority.issue("server", "127.0.0.1")
    accounts.write_text('[accounts.ann]\nrole = "reader"\ncertificate_name = "ann-laptop"\n')
    token = issue_token(accounts, "bob", "writer")

    def holding(name):
        context = ssl.create_default_context(cafile=authority.file)
        if name:
            context.load_cert_chain(*authority.issue(name))
        return context

    options = ("--tls-cert", certificate, "--tls-key", key, "--client-ca", authority.file)
    with serving_page(tmp_path / "store", *options, "--accounts", accounts) as (_, _, url):
        assert url.startswith("https://")
        assert "Confidential catch is masked" in fetch(url, "/", tls=holding("ann-laptop")).text
        assert fetch(url, "/", tls=holding("other")).status == 401
        assert "; Secure" in sign_in(url, token, tls=holding("other")).headers["Set-Cookie"]
        for tls in (holding(None), None):
            with pytest.raises((ssl.SSLError, ConnectionError)):
                fetch(url, "/", token, tls=tls)


def test_without_accounts_it_is_for_this_machine_and_stops_with_the_server(tmp_path):
    with serving_page(tmp_path / "store") as (process, _, url):
        assert fetch_json(url, "/stocks.json") == {"stocks": []}
        assert "No stock is stored yet" in fetch(url, "/", Host="localhost:80").text
        assert fetch(url, "/", Host="elsewhere.invalid").status == 403
        # A browser keeps its connections open.
        with socket.create_connection(("127.0.0.1", int(url.split(":")[2].strip("/")))):
            process.send_signal(signal.SIGTERM)
            assert process.wait(60) == 0


def test_an_address_that_is_unprotected_or_in_use_is_refused(site, tmp_path):
    serve = ("serve", "--listen", "127.0.0.1:0", "--store", tmp_path / "store", "--web")
    refused = lithodes(*serve, "0.0.0.0:0")
    assert (refused.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "--web: 0.0.0.0 is not loopback, so it needs TLS" in refused.stderr
    in_use = lithodes(*serve, site.url.split("/")[2])
    assert in_use.returncode == 2
    assert "--web: cannot listen on" in in_use.stderr
