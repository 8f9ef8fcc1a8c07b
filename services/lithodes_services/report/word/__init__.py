"""A report as a Word file: a SAFE chapter for an assessment, and an appendix for anything else."""
