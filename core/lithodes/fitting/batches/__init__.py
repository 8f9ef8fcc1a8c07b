"""Many fits at once, in local processes or on a Dask cluster."""

from lithodes.fitting.batches.batch import Batch
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.fitting.batches.work import Failure, random_for, report_steps

__all__ = ["Batch", "BatchSettings", "Failure", "random_for", "report_steps"]
