from typing import Any, cast

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.accounts.form_parts import plain_text
from apps.accounts.models import LabRow, Role, User
from apps.engine.language.errors import InputError
from apps.engine.physics import fuel_analysis
from apps.engine.readings.cells import Cells
from apps.engine.readings.document import FEEDS, FUEL_STATES

PLAUSIBLE_LHV_KJ_KG = (1000, 125_000)
ANALYSIS_PARTS = ("moisture", "ash", "volatile", "fixed_carbon", "carbon", "hydrogen", "nitrogen", "sulfur", "oxygen")


def labelled(choices: dict[str, str]) -> list[tuple[str, Any]]:
    return [(key, _(label)) for key, label in choices.items()]


def _within(label: Any, low: float, high: float, **options: Any) -> Any:
    return models.FloatField(
        label, null=True, blank=True, validators=[MinValueValidator(low), MaxValueValidator(high)], **options
    )


def _cells(prefix: str, values: dict[str, Any]) -> Cells:
    """A blank becomes None, which clears the test set's cell."""
    return {f"{prefix}.{name}": None if value == "" else value for name, value in values.items()}


class Customer(LabRow):
    """For whom a test is done. Only the name may ever be shown to the public."""

    name = models.CharField(
        _("Name"), max_length=200, validators=[plain_text], help_text=_("A public report shows only this.")
    )
    contact_person = models.CharField(_("Contact person"), max_length=200, blank=True, validators=[plain_text])
    address = models.TextField(_("Address"), max_length=500, blank=True, validators=[plain_text])
    email = models.EmailField(_("E-mail"), blank=True)
    phone = models.CharField(_("Phone"), max_length=100, blank=True, validators=[plain_text])
    partner = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("Partner account"),
        help_text=_("Approval offers to share this customer's reports with it."),
    )

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def contact_lines(self) -> list[str]:
        lines = (self.contact_person, *self.address.splitlines(), self.email, self.phone)
        return [line.strip() for line in lines if line.strip()]

    @property
    def reader(self) -> User | None:
        """Its partner account, unless that has since been switched off or given another role."""
        account = self.partner
        return account if account and account.is_active and account.role == Role.PARTNER else None


class Stove(LabRow):
    name = models.CharField(_("Stove type or model"), max_length=200, validators=[plain_text])
    manufacturer = models.CharField(_("Manufactured by"), max_length=200, blank=True, validators=[plain_text])
    chimney = models.BooleanField(_("Has a chimney"), default=False)
    feed = models.CharField(_("Fuel feed"), max_length=12, choices=labelled(FEEDS), blank=True)
    description = models.TextField(_("Description of the stove"), max_length=5000, blank=True, validators=[plain_text])

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def cells(self) -> Cells:
        return _cells(
            "stove", {name: getattr(self, name) for name in ("name", "manufacturer", "chimney", "feed", "description")}
        )


class StovePhoto(LabRow):
    stove = models.ForeignKey(Stove, models.CASCADE, related_name="photos")
    name = models.CharField(max_length=150)
    sha256 = models.CharField(max_length=64)

    class Meta:
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.name


class Fuel(LabRow):
    """A calorific value is kept as it was measured. `clean` derives the dry values that tests use."""

    name = models.CharField(_("Name"), max_length=200, validators=[plain_text])
    state = models.CharField(_("State"), max_length=8, choices=labelled(FUEL_STATES), default="solid")
    description = models.TextField(_("Description of the fuel"), max_length=5000, blank=True, validators=[plain_text])
    source = models.CharField(_("Source of the calorific values"), max_length=200, blank=True, validators=[plain_text])
    analysed_by = models.CharField(
        _("Other lab that analysed the fuel"),
        max_length=200,
        blank=True,
        validators=[plain_text],
        help_text=_("Reports mark these values as that lab's results."),
    )
    is_default = models.BooleanField(default=False, editable=False)

    calorific_value = models.FloatField(_("Calorific value"), validators=[MinValueValidator(0), MaxValueValidator(1e6)])
    calorific_unit = models.CharField(
        _("Its unit"), max_length=8, choices=[(unit, unit) for unit in fuel_analysis.KJ_KG_PER_UNIT], default="kJ/kg"
    )
    calorific_kind = models.CharField(_("Its kind"), max_length=8, choices=labelled(fuel_analysis.KINDS))
    calorific_basis = models.CharField(_("Its basis"), max_length=16, choices=labelled(fuel_analysis.BASES))
    hhv_kj_kg = models.FloatField(editable=False)
    lhv_kj_kg = models.FloatField(editable=False)

    char_lhv_kj_kg = _within(
        _("Net calorific value of char (kJ/kg)"), 0, 40_000, help_text=_("0 for a fuel that leaves no char.")
    )
    carbon_fraction = _within(
        _("Carbon fraction of dry fuel"), 0.01, 1, help_text=_("Left blank, it comes from the analysis.")
    )
    char_carbon_fraction = _within(_("Carbon fraction of char"), 0, 1)

    analysis_basis = models.CharField(
        _("Basis of the analysis"), max_length=16, choices=labelled(fuel_analysis.BASES), default="dry"
    )
    moisture_pct = _within(_("Moisture of the sample, wet basis (%)"), 0, 99)
    ash_pct = _within(_("Ash (%)"), 0, 99)
    volatile_pct = _within(_("Volatile matter (%)"), 0, 100)
    fixed_carbon_pct = _within(_("Fixed carbon (%)"), 0, 100)
    carbon_pct = _within(_("Carbon (%)"), 1, 100)
    hydrogen_pct = _within(_("Hydrogen (%)"), 0, 100)
    nitrogen_pct = _within(_("Nitrogen (%)"), 0, 100)
    sulfur_pct = _within(_("Sulfur (%)"), 0, 100)
    oxygen_pct = _within(_("Oxygen (%)"), 0, 100)

    class Meta:
        ordering = ["is_default", "name"]

    def __str__(self) -> str:
        return self.name

    @property
    def analysis(self) -> fuel_analysis.Analysis:
        return fuel_analysis.Analysis(
            cast(fuel_analysis.Basis, self.analysis_basis),
            **{part: getattr(self, f"{part}_pct") for part in ANALYSIS_PARTS},
        )

    @property
    def dry_carbon_fraction(self) -> float | None:
        carbon = self.analysis.on("dry").get("carbon")
        return self.carbon_fraction or (carbon / 100 if carbon else None)

    def clean(self) -> None:
        if self.calorific_value is None or not (self.calorific_kind and self.calorific_basis):
            return  # their own fields report it
        if self.state != "solid" and self.calorific_kind == "gross" and self.hydrogen_pct is None:
            raise ValidationError(
                {
                    "hydrogen_pct": _(
                        "A gross value of a liquid or gas needs the hydrogen content. Wood's 6 % would be far off."
                    )
                }
            )
        try:
            self.analysis.check()
            kj_kg = self.calorific_value * fuel_analysis.KJ_KG_PER_UNIT[self.calorific_unit]
            self.hhv_kj_kg, self.lhv_kj_kg = fuel_analysis.dry_heating_values(
                kj_kg=kj_kg, kind=self.calorific_kind, basis=self.calorific_basis, analysis=self.analysis
            )
        except InputError as error:
            raise ValidationError(str(error)) from None
        if not PLAUSIBLE_LHV_KJ_KG[0] <= self.lhv_kj_kg <= PLAUSIBLE_LHV_KJ_KG[1]:
            raise ValidationError(
                {
                    "calorific_value": _("This gives a net value of %(value)d kJ/kg. Check the value and its unit.")
                    % {"value": self.lhv_kj_kg}
                }
            )

    def cells(self) -> Cells:
        names = (
            "name",
            "state",
            "description",
            "source",
            "analysed_by",
            "hhv_kj_kg",
            "lhv_kj_kg",
            "char_lhv_kj_kg",
            "char_carbon_fraction",
        )
        return _cells(
            "fuel", {name: getattr(self, name) for name in names} | {"carbon_fraction": self.dry_carbon_fraction}
        )


class Instrument(LabRow):
    name = models.CharField(_("Name"), max_length=200, validators=[plain_text])
    serial = models.CharField(_("Serial number"), max_length=100, blank=True, validators=[plain_text])
    description = models.TextField(_("Description"), max_length=5000, blank=True)
    # Standard uncertainties, by the fields of a document's `uncertainty`.
    uncertainty = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return f"{self.name} ({self.serial})" if self.serial else self.name

    def record(self) -> dict[str, Any]:
        """As a document holds it."""
        periods = [{"date": c.date.isoformat(), "due": c.due.isoformat()} for c in self.calibrations.all()[:500]]
        return {
            key: value
            for key, value in {"name": self.name, "serial": self.serial, "calibrations": periods}.items()
            if value
        }


class Calibration(LabRow):
    instrument = models.ForeignKey(Instrument, models.CASCADE, related_name="calibrations")
    date = models.DateField(_("Calibrated on"))
    due = models.DateField(_("Valid until"))
    certificate_name = models.CharField(max_length=150, blank=True)
    certificate_sha256 = models.CharField(max_length=64, blank=True)

    class Meta:
        ordering = ["-date"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(due__gte=models.F("date")),
                name="calibration_ends_after_it_begins",
                violation_error_message=_("It cannot run out before the day of calibration."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.instrument}: {self.date} – {self.due}"
