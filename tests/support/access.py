"""Certificates, and a small service with a method of each shape, for the tests of access."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import grpc
import pytest
import trustme
from google.protobuf import descriptor_pb2, descriptor_pool
from google.rpc import error_details_pb2
from grpc_status import rpc_status

from lithodes_services.access.caller import current_caller
from lithodes_services.observability import metrics

SHAPES = ("unary_unary", "unary_stream", "stream_unary", "stream_stream")


class Authority:
    """A certificate authority whose files are in one folder."""

    def __init__(self, folder):
        folder.mkdir(exist_ok=True)
        self._folder, self._ca = folder, trustme.CA()
        self.file = folder / "ca.pem"
        self._ca.cert_pem.write_to_path(self.file)

    def issue(self, name, *hosts):
        """The files of a certificate and of its key."""
        issued = self._ca.issue_cert(*(hosts or [name]), common_name=name)
        certificate, key = self._folder / f"{name}.pem", self._folder / f"{name}.key"
        issued.cert_chain_pems[0].write_to_path(certificate)
        issued.private_key_pem.write_to_path(key)
        return certificate, key

    def client(self, name):
        return dict(zip(("client_cert", "client_key"), self.issue(name), strict=True))


def refusal(call, *arguments, **options):
    """The name of the status that a call fails with, and its reason."""
    with pytest.raises(grpc.RpcError) as caught:
        call(*arguments, **options)
    status, info = rpc_status.from_call(caught.value), error_details_pb2.ErrorInfo()
    if status:
        status.details[0].Unpack(info)
        assert info.domain == "lithodes"
    return caught.value.code().name, info.reason


def _describe_probe():
    file = descriptor_pb2.FileDescriptorProto(name="probe.proto", package="probe", syntax="proto3")
    file.message_type.add(name="Text")
    service = file.service.add(name="Probe")
    levels = {"read": "NO_SIDE_EFFECTS", "write": "IDEMPOTENCY_UNKNOWN", "redo": "IDEMPOTENT"}
    for verb, level in levels.items():
        for shape in SHAPES:
            method = service.method.add(name=f"{verb}_{shape}")
            method.input_type = method.output_type = ".probe.Text"
            method.options.idempotency_level = level
    descriptor_pool.Default().Add(file)


_describe_probe()


def _who(*_):
    caller = current_caller()
    return f"{caller.name} {'writes' if caller.may_write else 'reads'}".encode()


def _who_twice(*_):
    yield _who()
    yield _who()


@contextmanager
def probe(access, threads=2, **more):
    """Serves methods that say who called them, on loopback, and gives the address."""
    handlers = {
        f"{verb}_{shape}": getattr(grpc, f"{shape}_rpc_method_handler")(
            _who_twice if shape.endswith("stream") else _who
        )
        for verb in ("read", "write", "redo", "undescribed")
        for shape in SHAPES
    }
    with ThreadPoolExecutor(threads) as pool:
        server = grpc.server(
            pool,
            [grpc.method_handlers_generic_handler("probe.Probe", handlers | more)],
            [metrics.interceptor(), access.interceptor()],
        )
        port = access.bind(server, "127.0.0.1:0")
        server.start()
        try:
            yield f"127.0.0.1:{port}"
        finally:
            server.stop(None).wait()


def ask(channel, verb="read", shape="unary_unary", **options):
    """What the probe says of the caller."""
    request = iter([b""]) if shape.startswith("stream") else b""
    answer = getattr(channel, shape)(f"/probe.Probe/{verb}_{shape}")(request, timeout=60, **options)
    (said,) = set(answer) if shape.endswith("stream") else [answer]
    return said.decode()
