"""From one assessment to the next, one change at a time."""
