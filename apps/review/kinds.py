"""What is reviewed and issued. The steps, numbering, freezing, sharing and verification serve every declared kind."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Generic, NamedTuple, TypeAlias, TypeVar

from django.db.models import Model
from django.urls import reverse

from apps.accounts.audit import Actor
from apps.reports.spreadsheets import Rows

from .models import FeedEntry, Issued

# A row of a kind's `model`. It has a test set's `state`, `submitted_at`, `return_comment`, `correction_reason`,
# `ever_approved`, `entered_by`, `deleted`, `is_editable`, `customer`, `revision`, `updated_at` and `reports`.
Reviewed: TypeAlias = Any

Row = TypeVar("Row", bound=Model)
Frozen = TypeVar("Frozen", bound=Issued)


class Words(NamedTuple):
    """The sentences that name the kind, marked with N_."""

    wrong_state: str
    changed: str
    nothing_to_withdraw: str
    own_work: str
    submitting: str
    waiting: str
    send_back: str
    approving: str


class Kind(ABC, Generic[Row, Frozen]):
    """An app declares one with `declare` when it is ready."""

    model: type[Row]
    issued: type[Frozen]
    feed: type[FeedEntry]
    words: Words
    # Before the names of its routes: `review`, each step's, `report` with its files, and `share`.
    route_prefix: ClassVar[str] = ""
    # The template that pages include to show what `body` gives.
    body_template: ClassVar[str]

    def address(self, route: str, row: Model) -> str:
        return reverse(self.route_prefix + route, args=[row.pk])

    @abstractmethod
    def lock(self, reviewed: Row) -> Row:
        """As it now stands, held until the transaction ends."""

    def catch_up(self, reviewed: Row) -> None:
        """Bring what is derived up to date, before any lock is taken."""

    def reopened(self, reviewed: Row) -> None:
        """Called under its lock, once it can be edited again."""

    @abstractmethod
    def require_results(self, reviewed: Row) -> None:
        """Refuse to submit what has nothing to review."""

    @abstractmethod
    def is_as_issued(self, reviewed: Row) -> bool:
        """Whether it says just what its latest report does."""

    @abstractmethod
    def approve(self, actor: Actor, reviewed: Row, **options: Any) -> Frozen:
        """Through `approval.issue`. The options are those of `issuing.approve`."""

    @abstractmethod
    def body(self, report: Frozen) -> dict[str, Any]:
        """For `body_template`, from what is frozen."""

    @abstractmethod
    def workbook(self, report: Frozen, facts: Sequence[tuple[str, str]]) -> Mapping[str, Rows]:
        """`facts` say which report it is, and how it stands."""

    def verification(self, report: Frozen) -> dict[str, Any]:
        """What the verification page says of this kind alone."""
        return {}


KINDS: dict[type[Model], Kind] = {}


def declare(kind: Kind) -> None:
    KINDS[kind.model] = kind


def kind_of(row: Model) -> Kind:
    """Of what is reviewed, or of one of its reports."""
    return next(kind for kind in KINDS.values() if isinstance(row, kind.model | kind.issued))


def issued_models() -> list[type[Issued]]:
    return [kind.issued for kind in KINDS.values()]


def by_key(key: str) -> Issued | None:
    """The report, of any kind, that a QR code names."""
    found = (model._default_manager.filter(key=key).first() for model in issued_models())
    return next(filter(None, found), None)
