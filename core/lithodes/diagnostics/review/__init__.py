"""The reviewer's whole checklist in one run."""
