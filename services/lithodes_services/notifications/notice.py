"""One thing to tell. It is a webhook's body, and an e-mail is made from it."""

import json
import uuid
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from typing import Any, Self


@dataclass(frozen=True, kw_only=True)
class Notice:
    # A count would give old ids to new notices once a backup is restored.
    id: str = field(default_factory=lambda: f"notice_{uuid.uuid4().hex}")
    type: str
    timestamp: str = field(
        default_factory=lambda: datetime.now(UTC).isoformat(timespec="milliseconds")
    )
    stock: str = ""
    simulated: bool = False
    subject: str
    text: str
    data: dict[str, Any] = field(default_factory=dict)

    @property
    def time(self) -> datetime:
        return datetime.fromisoformat(self.timestamp)

    def as_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, body: str) -> Self:
        return cls(**json.loads(body))
