"""What reviewers ask of a fitted model."""
