"""What a manager is told of a stock. The page and the commands both tell it, from the RPCs."""
