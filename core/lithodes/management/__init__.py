"""What follows from the advice: the TAC, the season in progress, and the years to come."""
