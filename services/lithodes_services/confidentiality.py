"""The rule that reports and the service share: catch from fewer vessels is never shown."""

LEAST_VESSELS = 3
