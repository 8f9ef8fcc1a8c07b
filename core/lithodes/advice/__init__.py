"""From a fitted stock to its reference points, OFL and ABC."""
