from functools import cache, cached_property
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.contrib.auth.forms import AuthenticationForm, SetPasswordMixin
from django.utils.translation import gettext_lazy as _

from apps.engine.language.errors import InputError

from . import files, names, pictures
from .form_parts import NamedForm, field_for
from .guard import Guarded
from .models import SCOPES_OF_ROLE, Lab, Token, User


@cache
def _time_zones() -> list[tuple[str, str]]:
    return [
        (name, name.replace("_", " "))
        for name in ["UTC", *sorted(zone for zone in available_timezones() if "/" in zone)]
    ]


class SignInForm(AuthenticationForm):
    def clean_username(self) -> str:
        """One spelling, so that a change of case does not earn a guesser more tries."""
        return str(self.cleaned_data["username"]).lower()


LETTERHEAD = ["name", "country", "address", "phone", "email", "website", "accreditation"]
SETTINGS = ["time_zone", "language", "report_prefix", "allow_self_approval"]


class NewLabForm(Guarded, forms.ModelForm):
    time_zone = forms.ChoiceField(label=_("Time zone"), choices=_time_zones, initial="UTC")

    class Meta:
        model = Lab
        fields = ["name", "country", "time_zone"]
        formfield_callback = field_for


class LabForm(NewLabForm):
    logo = forms.FileField(
        label=_("Logo"),
        required=False,
        widget=forms.FileInput(attrs={"accept": pictures.ACCEPTED}),
        help_text=_("It is printed on white. A PNG keeps its transparency."),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    class Meta(NewLabForm.Meta):
        fields = [*LETTERHEAD, *SETTINGS]

    @cached_property
    def _logo(self) -> bytes | None:
        """Read once, before any lock is taken."""
        upload = self.cleaned_data["logo"]
        return pictures.as_logo(*files.read_upload(upload)) if upload else None

    def clean_logo(self) -> bytes | None:
        try:
            return self._logo
        except InputError as error:
            raise forms.ValidationError(str(error)) from None

    def present_logo(self) -> str:
        return files.png_uri(self.instance.logo_sha256)

    def letterhead_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in (*LETTERHEAD, "logo")]

    def settings_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in SETTINGS]


def _free_username(form: forms.ModelForm) -> str:
    """Two that are stored already, and differ only in case or accents, both stay valid."""
    username: str = form.cleaned_data["username"]
    others = User.objects.exclude(pk=form.instance.pk)
    if username != form.initial.get("username") and names.namesakes(others, username, "username").exists():
        raise forms.ValidationError(_("This username is taken."))
    return username


class FirstManagerForm(SetPasswordMixin, forms.ModelForm):
    password1, password2 = SetPasswordMixin.create_password_fields()

    class Meta:
        model = User
        fields = ["name", "username"]
        formfield_callback = field_for

    def clean_username(self) -> str:
        return _free_username(self)

    def clean(self) -> Any:
        self.validate_passwords()
        self.validate_password_for_user(self.instance)
        return super().clean()


class MemberForm(NamedForm):
    class Meta:
        model = User
        fields = ["name", "function", "username", "role", "is_active"]
        formfield_callback = field_for

    def clean_username(self) -> str:
        return _free_username(self)


class TokenForm(Guarded):
    makes = Token

    name = forms.CharField(label=_("What it is for"), max_length=100)
    days = forms.IntegerField(label=_("Days until it expires"), min_value=1, max_value=730, initial=90)
    scopes = forms.MultipleChoiceField(label=_("It may"), widget=forms.CheckboxSelectMultiple)

    def __init__(self, user: User, data: Any) -> None:
        allowed = SCOPES_OF_ROLE[user.role]
        super().__init__(data, initial={"scopes": [scope for scope in allowed if scope.endswith(":read")]})
        self.fields["scopes"].choices = [(scope.value, scope.label) for scope in allowed]  # type: ignore[attr-defined]
