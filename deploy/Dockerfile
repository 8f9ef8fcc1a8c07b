# From the project's root: docker build --file deploy/Dockerfile --tag lithodes .
# docs/how-to/operations.md says how to run it.
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY core core
COPY plugins plugins
COPY services services
COPY storage storage
RUN python -m venv /opt/lithodes \
    && /opt/lithodes/bin/pip install --no-cache-dir --constraint constraints.txt . \
    && /opt/lithodes/bin/pip check

FROM python:3.11-slim-bookworm
RUN groupadd --gid 10001 lithodes \
    && useradd --no-log-init --uid 10001 --gid 10001 --home-dir /var/lib/lithodes \
        --shell /usr/sbin/nologin lithodes \
    && install --directory --owner 10001 --group 10001 --mode 700 /var/lib/lithodes
COPY --from=build /opt/lithodes /opt/lithodes
ENV PATH=/opt/lithodes/bin:$PATH \
    LITHODES_METRICS=127.0.0.1:9464
USER 10001:10001
WORKDIR /var/lib/lithodes
VOLUME /var/lib/lithodes
EXPOSE 50051
# gRPC's health check needs a caller's credentials, and the metrics page does not.
HEALTHCHECK --start-period=30s CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 9464, timeout=10); c.request('GET', '/metrics'); c.getresponse().read()"]
ENTRYPOINT ["lithodes"]
# A container's loopback is out of reach, so this refuses to start without TLS and accounts.
CMD ["serve", "--listen", "0.0.0.0:50051", "--store", "/var/lib/lithodes/lithodes.duckdb"]
