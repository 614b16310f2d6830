"""Sorting files into test folders, by their directories and names alone."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from apps.engine.language.errors import InputError
from apps.engine.language.words import tr
from apps.engine.readings.validation import printable

from ..limits import MAX_FILES
from .archives import Unopened, holds_tests, unpacked
from .model import File, Folder
from .names import AVERAGES, COPY, ENERGY, HEADER, KINDS, LOG, ORIGINAL, OUTPUTS, WORKBOOK, Named, is_wanted, named
from .tables import listed

__all__ = ["KINDS", "WORKBOOK", "find_tests", "holds_tests", "is_wanted"]

_COPIED = re.compile(r"^cop(?:y of|ie de|ia de) |[ _-]+(?:test|copy|old)$")
# Other programs' files bear such names too.
_COMMON = {LOG, AVERAGES, HEADER}

Found = Sequence[tuple[Named, File]]


def find_tests(files: Iterable[File]) -> list[Folder]:
    """In the natural order of their paths, so that test 10 follows test 9."""
    directories: dict[str, list[tuple[Named, File]]] = defaultdict(list)
    folders = []
    for file in unpacked(files):
        if isinstance(file, Unopened):
            folders.append(Folder(file.path, {}, problem=file.problem))
        elif name := named(file.path):
            directories[file.path.rpartition("/")[0]].append((name, file))
    for directory, found in directories.items():
        folders += _tests_in(directory, _with_copies_marked(found))
    if all(folder.files and folder.files.keys() <= _COMMON for folder in folders):
        return []
    if len(folders) > MAX_FILES:
        raise InputError(tr("There are more than {limit} tests here. Choose fewer folders.", limit=MAX_FILES))
    return _briefly_named(sorted(folders, key=lambda folder: _natural(folder.name)))


def _natural(path: str) -> list[str]:
    return [piece.zfill(20) if piece.isdigit() else piece for piece in re.split(r"(\d+)", path.casefold())]


def _briefly_named(folders: Sequence[Folder]) -> list[Folder]:
    """By the last step of each path, unless two share it."""
    lasts = [folder.name.rpartition("/")[2] for folder in folders]
    counts = Counter(lasts)
    return [
        replace(folder, name=printable((last if counts[last] == 1 else folder.name)[-80:]))
        for folder, last in zip(folders, lasts, strict=True)
    ]


def _with_copies_marked(found: Found) -> Found:
    """`Copy of a_Kind.csv` and `a_test_Kind.csv` are copies, where `a` has files of its own."""
    prefixes = {name.prefix.casefold(): name.prefix for name, _ in found}
    marked = []
    for name, file in found:
        own = name.prefix.casefold()
        original = _COPIED.sub("", own)
        if original != own and original in prefixes:
            marked.append((Named(prefixes[original], name.kind, max(name.rank, COPY)), file))
        else:
            marked.append((name._replace(prefix=prefixes[own]), file))
    return marked


def _tests_in(directory: str, found: Found) -> Iterator[Folder]:
    """A directory is one test, whatever its files are called, unless it holds the readings of several."""
    tables, books = ({name.prefix for name, _ in found if name.kind == kind} for kind in (ENERGY, WORKBOOK))
    if len(tables) <= 1 and len(books) <= 1:
        prefix = min(tables or books or {found[0][0].prefix})
        yield _folder(directory or prefix or found[0][1].name, directory.rpartition("/")[0], prefix, found)
        return
    by_prefix = defaultdict(list)
    for name, file in found:
        by_prefix[name.prefix].append((name, file))
    for prefix, own in by_prefix.items():
        yield _folder(f"{directory}/{prefix or own[0][1].name}".lstrip("/"), directory, prefix, own)


def _folder(path: str, within: str, prefix: str, found: Found) -> Folder:
    by_kind = defaultdict(list)
    for name, file in sorted(found, key=lambda each: (each[0].prefix != prefix, each[0].rank, each[1].path)):
        by_kind[name.kind].append((name, file))
    files = {kind: candidates[0][1] for kind, candidates in by_kind.items()}
    if not files.keys() & {ENERGY, WORKBOOK}:
        problem = tr("It holds neither an EnergyInputs file nor a data-entry workbook, so it has no readings.")
        return Folder(path, files, problem=problem, within=within)
    return Folder(path, files, tuple(_choices(prefix, by_kind)), within=within)


def _choices(prefix: str, by_kind: Mapping[str, Found]) -> Iterator[str]:
    for kind, ((name, file), *others) in by_kind.items():
        if kind in OUTPUTS:
            continue
        if name.rank != ORIGINAL or name.prefix != prefix:
            yield tr(
                "{file} is read, though its name is not the one expected. Check that it belongs to this test.",
                file=printable(file.name),
            )
        if passed := [printable(other.name) for each, other in others if each.rank <= COPY]:
            yield tr("{file} is read, and not {others}.", file=printable(file.name), others=listed(passed))
