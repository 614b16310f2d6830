"""Reads a PDF from standard input, and prints whether its pages show the SHA-256 of an attachment, and then that.

This runs as its own process, with its memory capped and its time limited: a small PDF can unpack without end.
"""

import hashlib
import io
import logging
import sys
from itertools import chain, islice
from typing import Any

MEMORY_BYTES = 2**30
# The hash stands near one end of a report, so a long one is not read through.
PAGES_SEARCHED = 16
# Exit codes.
TOO_LARGE, LOCKED, DAMAGED, NO_ATTACHMENT, MAYBE_OURS, SEVERAL = 3, 4, 5, 6, 7, 8
SHOWN, NOT_SHOWN = b"1", b"0"


def main(name: str, most_bytes: int) -> None:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    import pypdf
    from pypdf.errors import DependencyError, LimitReachedError

    logging.disable()
    content = sys.stdin.buffer.read()
    try:
        with pypdf.apply_configuration(zlib_maximum_output_length=most_bytes):
            reader = pypdf.PdfReader(io.BytesIO(content))
            if reader.is_encrypted:
                sys.exit(LOCKED)
            attached = _attachment(reader, name)
            if len(attached) > most_bytes:
                sys.exit(TOO_LARGE)
            shown = _shows(reader, hashlib.sha256(attached).hexdigest())
    except (MemoryError, LimitReachedError):
        sys.exit(TOO_LARGE)
    except DependencyError:  # on a cipher
        sys.exit(LOCKED)
    except Exception:  # pypdf raises all kinds for a file that is not as it expects
        sys.exit(DAMAGED)
    sys.stdout.buffer.write((SHOWN if shown else NOT_SHOWN) + attached)


def _attachment(reader: Any, name: str) -> bytes:
    found = [each for each in reader.attachment_list if name in (each.name, each.alternative_name)]
    if not found:
        made_as_ours = reader.metadata and str(reader.metadata.producer).startswith("WeasyPrint")
        sys.exit(MAYBE_OURS if made_as_ours else NO_ATTACHMENT)
    if len(found) > 1:
        sys.exit(SEVERAL)
    return found[0].content


def _shows(reader: Any, sha256: str) -> bool:
    count = len(reader.pages)
    from_the_ends = dict.fromkeys(chain.from_iterable(zip(reversed(range(count)), range(count), strict=True)))
    return any(
        sha256 in "".join(reader.pages[number].extract_text().split())
        for number in islice(from_the_ends, PAGES_SEARCHED)
    )


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
