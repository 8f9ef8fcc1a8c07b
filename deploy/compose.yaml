# Needs server.pem, server.key and accounts.toml in /etc/lithodes. See docs/how-to/operations.md.
name: lithodes

services:
  lithodes:
    image: lithodes
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    command:
      - serve
      - --listen=0.0.0.0:50051
      - --store=/var/lib/lithodes/lithodes.duckdb
      - --metrics=0.0.0.0:9464
      - --public-metrics
    environment:
      LITHODES_TLS_CERT: /etc/lithodes/server.pem
      LITHODES_TLS_KEY: /etc/lithodes/server.key
      LITHODES_ACCOUNTS: /etc/lithodes/accounts.toml
    ports:
      # Set LITHODES_PUBLISH=0.0.0.0 to let other machines call.
      - "${LITHODES_PUBLISH:-127.0.0.1}:50051:50051"
      - "127.0.0.1:9464:9464"
    volumes:
      - store:/var/lib/lithodes
      # The whole folder, so that the server sees a replaced accounts file.
      - "${LITHODES_CONFIG:-/etc/lithodes}:/etc/lithodes:ro"
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    # Reaps the worker processes of a server that was killed.
    init: true
    restart: unless-stopped
    stop_grace_period: 60s
    logging:
      driver: local

volumes:
  store:
