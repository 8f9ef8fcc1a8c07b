"""The search for a length-based stock's minimum: its moves, its judge and its account."""
