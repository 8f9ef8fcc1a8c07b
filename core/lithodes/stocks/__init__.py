"""What a stock is: its folder, its scenarios, and the checks of its data."""
