"""The server's side of each service in the API."""
