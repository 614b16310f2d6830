from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from apps.accounts.form_parts import ManyFilesField, ManyFilesInput, NamedForm, RowForm, field_for
from apps.accounts.models import Lab, Role, User
from apps.accounts.pictures import ACCEPTED
from apps.engine.language.errors import InputError

from . import default_fuels, services
from .instrument_form import InstrumentForm  # noqa: F401  (released here)
from .models import ANALYSIS_PARTS, Calibration, Customer, Fuel, Stove

MAX_PHOTOS_AT_ONCE = 10
ANALYSIS_FIELDS = ["analysis_basis", *(f"{part}_pct" for part in ANALYSIS_PARTS)]
CUSTOMER_FIELDS = ["name", "contact_person", "email", "phone", "address", "partner"]
FUEL_FIELDS = [
    "name",
    "state",
    "calorific_value",
    "calorific_unit",
    "calorific_kind",
    "calorific_basis",
    "char_lhv_kj_kg",
    "carbon_fraction",
    "char_carbon_fraction",
    "source",
    "analysed_by",
    "description",
    *ANALYSIS_FIELDS,
]


class StoveForm(NamedForm):
    photos = ManyFilesField(
        label=_("Add photos"),
        required=False,
        widget=ManyFilesInput(attrs={"accept": ACCEPTED}),
    )

    class Meta:
        model = Stove
        fields = ["name", "manufacturer", "feed", "chimney", "description"]
        formfield_callback = field_for

    @cached_property
    def _photos(self) -> list[services.Photo]:
        """Read once, before any lock is taken."""
        return [services.read_photo(upload) for upload in self.cleaned_data["photos"]]

    def clean_photos(self) -> list[services.Photo]:
        if len(self.cleaned_data["photos"]) > MAX_PHOTOS_AT_ONCE:
            raise forms.ValidationError(_("Add at most ten photos at a time."))
        try:
            return self._photos
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


class FuelForm(NamedForm):
    together = [("calorific_value", "calorific_unit", "calorific_kind", "calorific_basis")]

    class Meta:
        model = Fuel
        fields = FUEL_FIELDS
        formfield_callback = field_for

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance._state.adding:
            self.initial.update(
                {
                    "char_lhv_kj_kg": default_fuels.CHAR_LHV_KJ_KG,
                    "char_carbon_fraction": default_fuels.CHAR_CARBON_FRACTION,
                }
            )

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in ANALYSIS_FIELDS]

    def analysis_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name in ANALYSIS_FIELDS]


class CustomerForm(NamedForm):
    class Meta:
        model = Customer
        fields = CUSTOMER_FIELDS
        formfield_callback = field_for

    def __init__(self, *args: Any, lab: Lab, **options: Any) -> None:
        """An account that is tied already stays on offer whatever its role, so that saving never drops it unseen."""
        super().__init__(*args, lab=lab, **options)
        partner: Any = self.fields["partner"]
        partner.queryset = User.objects.filter(Q(role=Role.PARTNER) | Q(pk=self.instance.partner_id), lab=lab)
        partner.label_from_instance = lambda user: f"{user.name} ({user.username})"


class CalibrationForm(RowForm):
    certificate = forms.FileField(label=_("Certificate"), required=False)

    class Meta:
        model = Calibration
        fields = ["date", "due"]
        formfield_callback = field_for

    def clean_certificate(self) -> Any:
        if upload := self.cleaned_data["certificate"]:
            try:
                services.check_upload(upload)
            except InputError as error:
                raise forms.ValidationError(str(error)) from None
        return upload
