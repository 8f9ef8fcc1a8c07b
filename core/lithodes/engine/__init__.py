"""The size-structured engine. It records a stock's dynamics once, as a CasADi graph."""
