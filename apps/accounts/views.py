from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.contrib.auth.views import LoginView, LogoutView
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django.views.i18n import set_language

from . import names, services
from .access import MemberRequest, absolute_url, anyone, managers, members, refusal
from .audit import Refused
from .forms import FirstManagerForm, LabForm, MemberForm, NewLabForm, SignInForm, TokenForm
from .guard import guarded
from .models import Lab, Token, User

_BACKEND = "apps.accounts.access.LabBackend"

sign_in = anyone(
    LoginView.as_view(
        template_name="accounts/sign_in.html", form_class=SignInForm, extra_context={"has_labs": Lab.objects.exists}
    )
)
sign_out = anyone(LogoutView.as_view())


@anyone
@require_POST
def language(request: HttpRequest) -> HttpResponse:
    if isinstance(request.user, User) and request.POST.get("language") in dict(settings.LANGUAGES):
        User.objects.filter(pk=request.user.pk).update(language=request.POST["language"])
    return set_language(request)


def _spent(request: HttpRequest) -> HttpResponse:
    return refusal(request, 404, _("This link has been used or has expired. Ask for a new one."))


@anyone
@never_cache
def setup(request: HttpRequest, secret: str) -> HttpResponse:
    if not services.live_links(secret).filter(user=None).exists():
        return _spent(request)
    lab, manager = NewLabForm(request.POST or None, prefix="lab"), FirstManagerForm(request.POST or None)
    if lab.is_valid() and manager.is_valid():
        with transaction.atomic():
            services.spend_link(secret)
            services.found_lab(lab=lab.instance, manager=manager.instance, password=manager.cleaned_data["password1"])
        login(request, manager.instance, _BACKEND)
        return redirect("home")
    return render(request, "accounts/setup.html", {"lab": lab, "manager": manager})


@anyone
@never_cache
def set_password(request: HttpRequest, secret: str) -> HttpResponse:
    link = services.live_links(secret).filter(user__is_active=True).first()
    if link is None or link.user is None:
        return _spent(request)
    form = SetPasswordForm(link.user, request.POST or None)
    if form.is_valid():
        with transaction.atomic():
            services.spend_link(secret)
            services.set_password(user=link.user, password=form.cleaned_data["new_password1"])
        login(request, link.user, _BACKEND)
        return redirect("home")
    return render(
        request,
        "form_page.html",
        {"form": form, "title": _("Choose a password for %(username)s") % {"username": link.user.username}},
    )


@members
def change_password(request: MemberRequest) -> HttpResponse:
    form = PasswordChangeForm(request.user, request.POST or None)
    if form.is_valid():
        services.set_password(user=request.user, password=form.cleaned_data["new_password1"])
        update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password is changed."))
        return redirect("account")
    return render(request, "form_page.html", {"form": form, "title": _("Change your password")})


def _tokens(user: User) -> QuerySet[Token]:
    """One's own; a manager may revoke any of the lab's."""
    return (
        Token.objects.filter(lab=user.lab).select_related("user")
        if user.is_manager
        else user.tokens.select_related("user")
    )


@members
@never_cache
@guarded
def account(request: MemberRequest) -> HttpResponse:
    form = TokenForm(request.user, request.POST or None)

    def make() -> str:
        given = {name: form.cleaned_data[name] for name in ("name", "days", "scopes")}
        return services.make_token(actor=request.actor, key=form.row_id, **given)

    secret = form.write(request, make)
    if form.repeated:
        messages.warning(
            request,
            _(
                "This token was made already, and is not shown again. If you did not copy it, revoke it and make another."
            ),
        )
        return redirect("account")
    if secret:
        form = TokenForm(request.user, None)
    return render(
        request, "accounts/account.html", {"form": form, "secret": secret, "tokens": _tokens(request.user)[:200]}
    )


@members
@require_POST
def revoke_token(request: MemberRequest, token_id: UUID) -> HttpResponse:
    services.revoke_token(actor=request.actor, token=get_object_or_404(_tokens(request.user), pk=token_id))
    return redirect("account")


@managers
@guarded
def lab(request: MemberRequest) -> HttpResponse:
    form = LabForm(request.POST or None, request.FILES or None, instance=Lab.objects.get(pk=request.user.lab_id))

    def save() -> None:
        given = form.cleaned_data
        services.save_lab(actor=request.actor, lab=form.instance, logo=given["logo"], remove_logo=given["remove_logo"])

    if form.write(request, save):
        messages.success(request, _("Saved."))
        return redirect("lab")
    found = names.containing(request.user.lab.members.all(), request.GET.get("q", ""), ("name", "username"))
    return render(request, "accounts/lab.html", {"form": form, "members": found})


@managers
@never_cache
@guarded
def member(request: MemberRequest, user_id: UUID | None = None) -> HttpResponse:
    known = get_object_or_404(request.user.lab.members, pk=user_id) if user_id else None
    form = MemberForm(request.POST or None, instance=known, lab=request.user.lab)
    try:
        saved = form.write(request, lambda: services.save_member(actor=request.actor, member=form.row()))
    except Refused as refused:
        form.add_error(None, str(refused))
        saved = None
    if not saved:
        return render(request, "form_page.html", {"form": form, "title": known or _("Add a member")})
    if form.repeated:  # a new link would end the one that may have been handed on
        messages.warning(
            request,
            _("%(name)s was added already. If you did not copy the link, make a new password link.") % {"name": saved},
        )
    return redirect("lab") if known or form.repeated else _show_link(request, saved)


@managers
@never_cache
@require_POST
def password_link(request: MemberRequest, user_id: UUID) -> HttpResponse:
    return _show_link(request, get_object_or_404(request.user.lab.members, pk=user_id))


def _show_link(request: MemberRequest, user: User) -> HttpResponse:
    link = absolute_url(request, services.password_link(actor=request.actor, user=user))
    return render(request, "accounts/link.html", {"member": user, "link": link})
