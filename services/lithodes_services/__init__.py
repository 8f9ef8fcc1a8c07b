"""The command line and the gRPC service."""
