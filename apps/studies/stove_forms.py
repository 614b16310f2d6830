"""Putting stoves into a study, and correcting one."""

from typing import Any

from django import forms
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.form_parts import RowForm, field_for, plain_text
from apps.accounts.guard import Guarded
from apps.accounts.names import folded
from apps.sampling.document import MAX_GROUPS
from apps.testsets.models import TestSet
from apps.testsets.services import with_words

from . import pasted, services
from .form_parts import SetField, at_field, sets_for
from .models import FIRST_YEAR, Group, SampledStove, Study


class PasteForm(Guarded):
    """What it `makes` is known by its first stove."""

    makes = SampledStove

    stoves = forms.CharField(
        label=_("The list of stoves"),
        strip=False,  # a leading tab is an empty cell
        widget=forms.Textarea({"rows": 10, "wrap": "off", "spellcheck": "false"}),
    )
    code_start = forms.CharField(
        label=_("Test codes begin with"),
        required=False,
        max_length=50,
        validators=[plain_text],
        help_text=_("Each code ends with the stove's serial number."),
    )
    source = SetField(
        None,
        label=_("Take the general information from"),
        required=False,
        help_text=_("Pots, place, testers and instruments, but not its dates, sample, notes or scores."),
    )
    group = forms.ModelChoiceField(Group.objects.none(), label=_("Group for rows that give none"), required=False)

    def __init__(self, data: Any, *, study: Study) -> None:
        super().__init__(data)
        self.study, self.reading = study, pasted.Reading([], [])
        fields: dict[str, Any] = self.fields
        fields["source"].offer(sets_for(study))
        fields["group"].queryset = study.groups.all()
        if not study.groups.exists():
            del fields["group"]

    def merged_fields(self) -> list[str]:
        """The first click of two may add the first groups, and with them a field. It is still the same post."""
        return [name for name in super().merged_fields() if name != "group"]

    def hold(self) -> None:
        services.lock(self.study)

    def clean(self) -> None:
        if "stoves" not in self.cleaned_data:
            return
        known = list(self.study.stoves.values_list("serial", flat=True))
        needs_group = not self.cleaned_data.get("group")
        self.reading = pasted.read(self.cleaned_data["stoves"], known=known, needs_group=needs_group)
        stoves, groups = self.reading.stoves, list(self.study.groups.values_list("name", flat=True))
        if self.reading.problems:
            self.add_error("stoves", forms.ValidationError(list(self.reading.problems)))
        elif needs_group and len(groups) > 1 and not stoves[0].group:
            self.add_error("group", _("The list gives neither years nor groups. Choose the group of these stoves."))
        elif len({folded(name) for name in (*groups, *(stove.group for stove in stoves)) if name}) > MAX_GROUPS:
            self.add_error("stoves", _("A study holds at most %(limit)s groups.") % {"limit": MAX_GROUPS})
        else:
            at_field(self, "stoves", lambda: services.require_room(self.study, [stove.serial for stove in stoves]))


class StoveForm(RowForm):
    """Without an instance, it adds a test set that the lab has already. `words` narrow the sets that are listed."""

    test_set = SetField(None, label=_("Test set"))

    class Meta:
        model = SampledStove
        formfield_callback = field_for
        fields = ("test_set", "serial", "size", "year_of_sale", "group", "left_out")
        help_texts = {"left_out": _("With a reason, the stove is in no figure, and the report prints why.")}

    def __init__(self, data: Any, *, study: Study, instance: SampledStove | None = None, words: str = "") -> None:
        super().__init__(data, instance=instance)
        self.study = study
        fields: dict[str, Any] = self.fields
        fields["group"].queryset = study.groups.all()
        own = instance.test_set_id if instance else None
        rows = sets_for(study) | TestSet.objects.filter(Q(pk=own))
        unused = rows.exclude(pk__in=study.stoves.values("test_set")).exclude(Q(pk=study.baseline_set_id))
        fields["test_set"].offer(rows, own, listed=with_words(unused, words))
        if instance is None:
            del fields["left_out"]
            fields["serial"].required = fields["group"].required = False
            fields["serial"].help_text = _("Left blank, it is that of the test set's sample.")
            fields["group"].help_text = _("Left blank, it is the year of sale.")

    def hold(self) -> None:
        services.lock(self.study)
        super().hold()

    def clean_year_of_sale(self) -> int | None:
        year, last = self.cleaned_data["year_of_sale"], timezone.localdate().year
        if year is not None and not FIRST_YEAR <= year <= last:
            raise forms.ValidationError(pasted.not_a_year(str(year)))
        return year

    def clean(self) -> None:
        given, study = self.cleaned_data, self.study
        stored = None if self.makes else self.instance
        test_set = given.get("test_set")
        if test_set and not (stored and stored.test_set_id == test_set.pk):
            at_field(self, "test_set", lambda: services.require_unused(study, test_set))
        if test_set and given.get("serial") == "":
            given["serial"] = test_set.cells.get("sample.identity", "")
            if not given["serial"]:
                self.add_error("serial", _("The test set names no sample. Type the stove's serial number."))
        if serial := given.get("serial"):
            at_field(self, "serial", lambda: services.require_room(study, [serial], apart_from=stored))
        if self.makes and not given.get("group") and not given.get("year_of_sale") and study.groups.count() > 1:
            self.add_error("group", _("Choose a group, or type the year of sale."))
