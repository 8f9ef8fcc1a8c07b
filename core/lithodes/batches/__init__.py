"""Many fits at once, in local processes or on a Dask cluster."""

from lithodes.batches.batch import Batch
from lithodes.batches.settings import BatchSettings
from lithodes.batches.work import Failure, random_for, report_steps

__all__ = ["Batch", "BatchSettings", "Failure", "random_for", "report_steps"]
