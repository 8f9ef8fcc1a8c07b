"""The API: its messages, and the client."""
