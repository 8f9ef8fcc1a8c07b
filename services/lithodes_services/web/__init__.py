"""The read-only page for managers. It learns everything by calling the RPCs as its visitor."""
