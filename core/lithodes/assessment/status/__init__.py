"""The Council's status table: past seasons as they were set, and the new one from this fit."""
