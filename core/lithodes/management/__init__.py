"""What follows from the advice: status tests, the TAC, and the season in progress."""
