"""Where a batch runs. None of this changes its results."""

import re
from typing import Annotated, Self

from pydantic import Field, model_validator

from lithodes.kinds.settings import Settings

MAX_WORKERS = 256

_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:.]+\]):(?P<port>[0-9]{1,5})", re.ASCII)


class BatchSettings(Settings):
    workers: Annotated[int, Field(ge=1, le=MAX_WORKERS)] | None = None
    """Local processes. The default is one for each core."""
    scheduler: str | None = None
    """The address of a Dask scheduler, whose workers are used in place of local processes."""

    @model_validator(mode="after")
    def _is_one_place(self) -> Self:
        if self.scheduler is None:
            return self
        if self.workers is not None:
            raise ValueError("give workers or scheduler, not both: a cluster has its own workers")
        address = _ADDRESS.fullmatch(self.scheduler)
        if not address or not 0 < int(address["port"]) < 2**16:
            raise ValueError(f"write the scheduler as tcp://HOST:PORT, not {self.scheduler!r:.60}")
        return self
