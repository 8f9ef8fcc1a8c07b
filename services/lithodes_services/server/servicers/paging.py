"""Pages of a listing (AIP 158). A token marks a place, so new entries do not shift the pages."""

import base64
import zlib
from collections.abc import Callable
from typing import Any, TypeVar

from lithodes.errors import InputError
from lithodes_services.rpc.messages import copy_of

Entry = TypeVar("Entry")

_USUAL_PAGE, _LARGEST_PAGE = 50, 1000
_PAST_EVERY_NUMBER = 2**62


class Page:
    def __init__(self, request: Any) -> None:
        if request.page_size < 0:
            raise InputError("cannot be negative", field="page_size")
        self._size = min(request.page_size or _USUAL_PAGE, _LARGEST_PAGE)
        self.count = self._size + 1
        """How many to fetch. The extra one shows whether there is another page."""
        listing = copy_of(request)
        listing.page_size, listing.page_token = 0, ""
        self._listing = request.DESCRIPTOR.name.encode() + listing.SerializeToString()
        self.after = self._place(request.page_token) if request.page_token else ""
        """Where a listing by name left off."""

    @property
    def before(self) -> int:
        """Where a listing by falling number left off."""
        if self.after and not (self.after.isdecimal() and len(self.after) < 16):
            raise _bad_token()
        return int(self.after or _PAST_EVERY_NUMBER)

    def cut(self, found: list[Entry], place: Callable[[Entry], object]) -> tuple[list[Entry], str]:
        """The page, and the token of the next."""
        page = found[: self._size]
        return page, self._token(str(place(page[-1]))) if len(found) > self._size else ""

    def _token(self, place: str) -> str:
        check = zlib.crc32(self._listing + place.encode()).to_bytes(4)
        return base64.urlsafe_b64encode(check + place.encode()).decode()

    def _place(self, token: str) -> str:
        try:
            place = base64.urlsafe_b64decode(token)[4:].decode()
        except ValueError:
            raise _bad_token() from None
        if self._token(place) != token:
            raise _bad_token()
        return place


def _bad_token() -> InputError:
    return InputError("is not from this listing", field="page_token")
