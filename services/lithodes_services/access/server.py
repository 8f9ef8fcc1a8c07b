"""Where the service may listen, and with what protection."""

import logging
import ssl
from pathlib import Path

import grpc

from lithodes.errors import InputError
from lithodes_services.access.caller import ANONYMOUS, LOCAL
from lithodes_services.access.certificates import read_certificates, read_identity
from lithodes_services.access.gate import AccountsFile, Gate
from lithodes_services.addresses import Address, parse_address
from lithodes_services.observability import logs


class ServerAccess:
    """The operator's choices. The files are read and checked here, before anything starts."""

    def __init__(
        self,
        tls_cert: Path | None = None,
        tls_key: Path | None = None,
        client_ca: Path | None = None,
        accounts_file: Path | None = None,
        allow_insecure: bool = False,
    ) -> None:
        self._identity = read_identity(tls_cert, tls_key, ("--tls-cert", "--tls-key"))
        self._identity_files = (tls_cert, tls_key) if tls_cert and tls_key else None
        if client_ca and not self._identity:
            raise InputError("needs --tls-cert and --tls-key", field="--client-ca")
        self._client_ca = read_certificates(client_ca, "--client-ca") if client_ca else None
        self._accounts = AccountsFile(accounts_file) if accounts_file else None
        self._allow_insecure = allow_insecure
        self._stranger = LOCAL
        self._gate = Gate(self._accounts, self._client_ca is not None, lambda: self._stranger)

    def interceptor(self) -> grpc.ServerInterceptor:
        """Checks each call, and makes `current_caller` work. List it after the one for metrics."""
        return self._gate

    def check(self, address: str, field: str = "--listen") -> Address:
        """Refuse an address that these choices do not protect. No port is opened."""
        where = parse_address(address, field)
        if (missing := self._missing(where)) and not self._allow_insecure:
            problem = (
                f"{where.host} is not loopback, so it needs {missing}. "
                "If something else protects the service, say so with --allow-insecure"
            )
            raise InputError(problem, field=field)
        return where

    def _missing(self, where: Address) -> str:
        if where.is_loopback:
            return ""
        needs = {
            "TLS (--tls-cert and --tls-key)": self._identity,
            "tokens (--accounts) or client certificates (--client-ca)": (
                self._accounts or self._client_ca
            ),
        }
        return ", and ".join(need for need, given in needs.items() if not given)

    def opening(self, address: str, field: str = "--listen") -> Address:
        """Check an address that is about to be listened on, and warn if it lacks protection."""
        where = self.check(address, field)
        if not where.is_loopback:
            self._stranger = ANONYMOUS
        if missing := self._missing(where):
            logs.event("insecure_listener", level=logging.WARNING, address=address, lacks=missing)
        return where

    @property
    def asks_nothing(self) -> bool:
        """Whoever reaches the server is let in, and the operator has not said that this is safe."""
        return not (self._accounts or self._client_ca or self._allow_insecure)

    def https(self) -> ssl.SSLContext | None:
        """The same certificates for the web page."""
        if self._identity_files is None:
            return None
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(*self._identity_files)
        if self._client_ca:
            context.load_verify_locations(cadata=self._client_ca.decode("ascii", "ignore"))
            context.verify_mode = ssl.CERT_REQUIRED
        return context

    def bind(self, server: grpc.Server, address: str) -> int:
        """Listen on HOST:PORT, and return the port."""
        self.opening(address)
        if self._client_ca and not self._accounts:
            advice = "every certificate is a reader; name the writers with --accounts"
            logs.event("no_writers", level=logging.WARNING, advice=advice)
        try:
            if self._identity is None:
                return server.add_insecure_port(address)
            credentials = grpc.ssl_server_credentials(
                [self._identity], self._client_ca, require_client_auth=bool(self._client_ca)
            )
            return server.add_secure_port(address, credentials)
        except RuntimeError:
            problem = f"cannot listen on {address}; is it in use?"
            raise InputError(problem, field="--listen") from None
