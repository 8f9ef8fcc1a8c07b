"""Reads PEM files and checks them first, since gRPC does not say which one is at fault."""

import ssl
from pathlib import Path
from typing import NoReturn

from lithodes.errors import InputError, Place


def _read(path: Path, field: str) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", Place(str(path)), field) from None


def read_certificates(path: Path, field: str) -> bytes:
    content = _read(path, field)
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path)
    except ssl.SSLError:
        raise InputError("holds no certificate in PEM form", Place(str(path)), field) from None
    return content


def read_identity(
    certificate: Path | None, key: Path | None, fields: tuple[str, str]
) -> tuple[bytes, bytes] | None:
    """A private key and its certificate chain, in gRPC's order, or None if neither is given."""
    if certificate is None and key is None:
        return None
    if certificate is None or key is None:
        raise InputError(f"give both {fields[0]} and {fields[1]}, or neither")
    chain = read_certificates(certificate, fields[0])
    private = _read(key, fields[1])

    def refuse_passphrase() -> NoReturn:
        raise InputError("needs a passphrase; give a key without one", Place(str(key)), fields[1])

    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, refuse_passphrase)
    except ssl.SSLError:
        problem = f"is not the private key of {certificate}, in PEM form"
        raise InputError(problem, Place(str(key)), fields[1]) from None
    return private, chain
