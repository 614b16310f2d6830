"""What a test set needs to know of the studies that hold it, which it cannot import."""

from collections.abc import Sequence

from apps.accounts.hooks import Hook

from .models import TestSet

part_of: Hook[[TestSet], Sequence[str]] = Hook("Links to whatever a test set is a part of, for its heading")
before_deleting: Hook[[TestSet], None] = Hook("Refusing to delete a test set that is still needed")
