"""What the catalog's pages show of test sets and reports, which it cannot import."""

from collections.abc import Sequence
from typing import Any

from apps.accounts.access import MemberRequest
from apps.accounts.hooks import Hook

from .models import Stove

stove_page: Hook[[MemberRequest, Stove], dict[str, Any]] = Hook("More context for a stove's page")
stove_list: Hook[[Sequence[Stove]], None] = Hook("Giving each of a page of stoves its `record` of tests")
