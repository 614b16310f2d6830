import uuid
from typing import Any, ClassVar, Self, TypeVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

Row = TypeVar("Row", bound=models.Model)


class Role(models.TextChoices):
    TECHNICIAN = "technician", _("Technician")
    MANAGER = "manager", _("Manager")
    PARTNER = "partner", _("Partner")


STAFF = (Role.TECHNICIAN, Role.MANAGER)


class Lab(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(_("Name of the lab"), max_length=200)
    address = models.TextField(_("Address"), blank=True, max_length=1000)
    country = models.CharField(_("Country"), max_length=100, blank=True)
    phone = models.CharField(_("Phone"), max_length=100, blank=True)
    email = models.EmailField(_("E-mail"), blank=True)
    website = models.CharField(_("Website"), max_length=200, blank=True)
    accreditation = models.TextField(
        _("Accreditation"),
        blank=True,
        max_length=500,
        help_text=_("Printed on every report in your own words. Left blank, reports claim none."),
    )
    logo_sha256 = models.CharField(max_length=64, blank=True, editable=False)
    time_zone = models.CharField(_("Time zone"), max_length=64, default="UTC")
    language = models.CharField(_("Language of reports"), max_length=8, choices=settings.LANGUAGES, default="en")
    report_prefix = models.CharField(
        _("Report numbers begin with"),
        max_length=12,
        default="WBT",
        validators=[RegexValidator(r"\A[A-Za-z0-9]+\Z", _("Use letters and digits only."))],
    )
    allow_self_approval = models.BooleanField(
        _("Managers may approve readings that they entered"),
        default=False,
        help_text=_("For a one-person lab. Each such report says so."),
    )
    is_demo = models.BooleanField(default=False, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    def __str__(self) -> str:
        return self.name


class LabQuerySet(models.QuerySet[Row]):
    def visible_to(self, user: "User") -> Self:
        """The one filter that decides who sees a row: a lab's staff see the lab's."""
        return self.filter(lab_id=user.lab_id) if user.role in STAFF else self.none()


class LabRow(models.Model):
    """Belongs to one lab, and is known outside by a UUID."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    lab = models.ForeignKey(Lab, models.PROTECT, related_name="+", editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    objects = LabQuerySet.as_manager()

    class Meta:
        abstract = True


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        """In any case. SQLite folds only ASCII letters, so the others are compared here."""
        wanted = (username or "").lower()
        alike = [pk for pk, name in self.values_list("pk", "username") if name.lower() == wanted]
        found = self.filter(username=username).first() or self.filter(pk__in=alike).first()
        if found is None:
            raise self.model.DoesNotExist
        return found


class User(AbstractBaseUser):
    """An account belongs to one lab. It is switched off, never deleted, because the trail names it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    lab = models.ForeignKey(Lab, models.PROTECT, related_name="members", editable=False)
    username = models.CharField(_("Username"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(_("Full name"), max_length=200)
    function = models.CharField(
        _("Function"),
        max_length=100,
        blank=True,
        help_text=_("Such as Head of laboratory. A report prints it beside the name of its approver."),
    )
    role = models.CharField(_("Role"), max_length=12, choices=Role.choices, default=Role.TECHNICIAN)
    is_active = models.BooleanField(_("May sign in"), default=True)
    language = models.CharField(max_length=8, blank=True, editable=False)

    objects: ClassVar[UserManager] = UserManager()
    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("username"), name="username_in_any_case", violation_error_message=_("This username is taken.")
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def is_manager(self) -> bool:
        return self.role == Role.MANAGER

    @property
    def works_here(self) -> bool:
        return self.role in STAFF


class OneTimeLink(models.Model):
    """Sets `user`'s password, or with no user, founds a lab. Only the secret's hash is kept."""

    digest = models.CharField(max_length=64, primary_key=True)
    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"link for {self.user or 'a new lab'}"


class Scope(models.TextChoices):
    REPORTS_READ = "reports:read", _("Read approved reports and inventory submissions")
    TESTS_READ = "tests:read", _("Read test sets and the catalog, with its customers")
    TESTS_WRITE = "tests:write", _("Create and change test sets, and add to the catalog")
    INVENTORY_WRITE = "inventory:write", _("Create inventory submissions")


SCOPES_OF_ROLE: dict[str, tuple[Scope, ...]] = {
    Role.PARTNER: (Scope.REPORTS_READ,),
    Role.TECHNICIAN: (Scope.REPORTS_READ, Scope.TESTS_READ, Scope.TESTS_WRITE),
    Role.MANAGER: tuple(Scope),
}


class Token(LabRow):
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("What it is for"), max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    scopes = models.JSONField(default=list)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)
    # The rate limit is counted here, so that it holds across processes and while Redis is down.
    minute = models.DateTimeField(null=True)
    requests_in_minute = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_live(self) -> bool:
        return self.revoked_at is None and self.expires_at > timezone.now()

    def allows(self, scope: str) -> bool:
        """A token never outranks its owner's present role."""
        return scope in self.scopes and scope in SCOPES_OF_ROLE[self.user.role]


class Route(models.TextChoices):
    FORM = "form", _("Browser")
    API = "api", _("API")
    IMPORT = "import", _("File import")
    COMMAND = "command", _("Command line")
    LOG = "log", _("Logger file")


class AuditEntry(models.Model):
    """One change. `changes` maps each field to [before, after]. Entries are only ever added."""

    lab = models.ForeignKey(Lab, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    user_name = models.CharField(max_length=200, blank=True)
    route = models.CharField(max_length=8, choices=Route.choices)
    action = models.CharField(max_length=100)
    subject = models.CharField(max_length=250, blank=True)
    test_set_id = models.UUIDField(null=True)
    changes = models.JSONField(default=dict)
    note = models.TextField(blank=True)

    objects = LabQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["test_set_id", "-id"]), models.Index(fields=["lab", "-id"])]

    def __str__(self) -> str:
        return f"{self.action}: {self.subject}"

    def save(self, **options: Any) -> None:
        if self.pk:
            raise TypeError("An audit entry cannot be changed.")
        super().save(**options)


class Receipt(models.Model):
    """What one drawn form has saved: the `digest` of its content, and what its author has `seen` since."""

    key = models.UUIDField(primary_key=True)
    digest = models.CharField(max_length=64, blank=True)
    seen = models.JSONField(default=dict)
    at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return f"receipt {self.key}"


class KeptText(models.Model):
    """A form's fields, as JSON text, that were posted from `page` to `action` and not saved."""

    id = models.UUIDField(primary_key=True)
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    browser = models.UUIDField()
    page = models.TextField()
    action = models.TextField()
    text = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-at"]

    def __str__(self) -> str:
        return f"text typed on {self.page}"
