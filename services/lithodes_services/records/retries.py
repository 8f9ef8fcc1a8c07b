"""Request ids, which make a retry safe (AIP 155)."""

import hashlib
from dataclasses import dataclass
from typing import Any, Self

from lithodes.errors import InputError
from lithodes_services.errors import Code, ServiceError
from lithodes_storage import Session, requests

_LONGEST_ID = 128


@dataclass(frozen=True)
class Attempt:
    """One try at a request. Each caller has ids of its own."""

    caller: str
    request_id: str
    sha256: str

    @classmethod
    def of(cls, caller: str, request: Any) -> Self:
        if len(request.request_id) > _LONGEST_ID:
            raise InputError(f"is over {_LONGEST_ID} characters", field="request_id")
        digest = hashlib.sha256(request.DESCRIPTOR.full_name.encode())
        digest.update(request.SerializeToString(deterministic=True))
        return cls(caller, request.request_id, digest.hexdigest())

    def earlier_answer(self, session: Session) -> str | None:
        found = requests.find(session, self.caller, self.request_id) if self.request_id else None
        if found and found.sha256 != self.sha256:
            # The first answer would look like the answer to this request.
            problem = f"this request id was used for another request, which made {found.answer}"
            raise ServiceError(Code.ALREADY_EXISTS, "REQUEST_ID_REUSED", problem, "request_id")
        return found.answer if found else None

    def remember(self, session: Session, answer: str) -> None:
        if self.request_id:
            answered = requests.Answered(self.sha256, answer)
            requests.add(session, self.caller, self.request_id, answered)
