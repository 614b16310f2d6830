"""Python's collector of reference cycles, which by default takes about a quarter of the time of a command."""

import atexit
import gc


def collect_less_often() -> None:
    """Young objects are looked at seldom. All are looked at about as often as in Python 3.13, which bounds the memory."""
    gc.set_threshold(10_000, 3, 3)


def skip_collection_at_exit() -> None:
    """The system takes the memory back anyway. Django's commands close their database themselves."""
    atexit.register(gc.freeze)
