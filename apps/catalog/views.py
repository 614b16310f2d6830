from contextlib import suppress
from copy import copy
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Max, OuterRef, Subquery
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts import audit, files
from apps.accounts.access import MemberRequest, managers, staff
from apps.accounts.audit import Refused
from apps.accounts.guard import guarded
from apps.engine.language.errors import InputError
from apps.engine.language.words import fixed, tr
from apps.engine.physics import fuel_analysis

from . import hooks, services, thumbnails
from .default_fuels import PUBLISHED_MJ_KG
from .forms import CalibrationForm, FuelForm, StoveForm
from .instrument_form import InstrumentForm
from .lists import listing
from .models import Calibration, Fuel, Instrument, Stove, StovePhoto


def _row(request: MemberRequest, model: Any, row_id: UUID | None) -> Any:
    return get_object_or_404(model.objects.visible_to(request.user), pk=row_id) if row_id else None


@staff
def stoves(request: MemberRequest) -> HttpResponse:
    first_photo = Subquery(StovePhoto.objects.filter(stove=OuterRef("pk")).values("pk")[:1])
    rows = Stove.objects.visible_to(request.user).annotate(photo_id=first_photo)
    context = listing(request, rows, title=_("Stoves"), add_route="new-stove", add_label=_("Add a stove"))
    hooks.stove_list.run(context["page"].rows)
    return render(request, "catalog/stoves.html", context)


@staff
@guarded
def stove(request: MemberRequest, stove_id: UUID | None = None) -> HttpResponse:
    known = _row(request, Stove, stove_id)
    # The form gets a copy, so that a change that it refuses is not shown as the stove's.
    form = StoveForm(request.POST or None, request.FILES or None, instance=copy(known), lab=request.user.lab)
    if saved := form.write(
        request, lambda: services.save_stove(actor=request.actor, stove=form.row(), photos=form.cleaned_data["photos"])
    ):
        messages.success(request, _("Saved."))
        return redirect("stove", saved.pk)
    context = {"form": form, "stove": known, "title": known or _("Add a stove")}
    if known:
        context["photos"] = list(known.photos.all())
        for more in hooks.stove_page.run(request, known):
            context |= more
    return render(request, "catalog/stove.html", context)


@staff
def photo(request: MemberRequest, photo_id: UUID) -> HttpResponseBase:
    sha256 = _row(request, StovePhoto, photo_id).sha256
    if side_px := thumbnails.SIDES_PX.get(request.GET.get("size", "")):
        return thumbnails.thumbnail(sha256, side_px)
    return files.download(sha256, "stove.jpg", "image/jpeg", inline=True)


@staff
@require_POST
def remove_photo(request: MemberRequest, photo_id: UUID) -> HttpResponse:
    found = _row(request, StovePhoto, photo_id)
    audit.delete(request.actor, found)
    return redirect("stove", found.stove_id)


@staff
def fuels(request: MemberRequest) -> HttpResponse:
    rows = Fuel.objects.visible_to(request.user)
    context = listing(request, rows, title=_("Fuels"), add_route="new-fuel", add_label=_("Add a fuel"))
    return render(request, "catalog/fuels.html", context)


@staff
@guarded
def fuel(request: MemberRequest, fuel_id: UUID | None = None) -> HttpResponse:
    known = _row(request, Fuel, fuel_id)
    context = {
        "fuel": known,
        "title": known or _("Add a fuel"),
        "published": _published(),
        **(_chemistry(known) if known else {}),
    }
    form = FuelForm(request.POST or None, instance=_row(request, Fuel, fuel_id), lab=request.user.lab)
    if form.is_valid() and known and known.is_default:
        raise Refused(_("A default fuel cannot be changed. Add a fuel with your own values."))
    if saved := form.write(request, lambda: audit.save(request.actor, form.row())):
        messages.success(request, _("Saved."))
        return redirect("fuel", saved.pk)
    return render(request, "catalog/fuel.html", {"form": form, **context})


def _published() -> list[tuple[str, str]]:
    """Each fuel's name, with its value or range in MJ/kg."""
    return [
        (tr(name), fixed(low, 1) if low == high else f"{fixed(low, 1)} – {fixed(high, 1)}")
        for name, low, high in PUBLISHED_MJ_KG
    ]


def _chemistry(fuel: Fuel) -> dict[str, Any]:
    """The analysis on each basis that its figures allow, and what follows from it."""
    bases: dict[str, dict[str, float]] = {}
    for basis, label in fuel_analysis.BASES.items():
        with suppress(InputError):
            bases[tr(label)] = fuel.analysis.on(basis)  # type: ignore[arg-type]
    rows = [
        (FuelForm.base_fields[f"{part}_pct"].label, [parts.get(part) for parts in bases.values()])
        for part in fuel.analysis.on("dry")
    ]
    found: dict[str, Any] = {
        "bases": list(bases),
        "analysis_rows": rows,
        "formula": (formula := fuel_analysis.formula(fuel.analysis)),
    }
    if formula:
        with suppress(InputError):
            found["mj_per_mole"] = formula.mj_per_mole_of_carbon(
                fuel.hhv_kj_kg * fuel.analysis.dry_share("dry_ash_free")
            )
            found["moisture_moles"] = formula.moisture_moles(fuel.analysis)
    return found


@staff
def instruments(request: MemberRequest) -> HttpResponse:
    rows = Instrument.objects.visible_to(request.user).annotate(due=Max("calibrations__due")).order_by("name")
    context = listing(
        request, rows, title=_("Instruments"), add_route="new-instrument", add_label=_("Add an instrument")
    )
    return render(request, "catalog/instruments.html", context)


@staff
@guarded
def instrument(request: MemberRequest, instrument_id: UUID | None = None) -> HttpResponse:
    known = _row(request, Instrument, instrument_id)
    calibrating = bool(known) and "calibration-date" in request.POST
    form = InstrumentForm(None if calibrating else request.POST or None, instance=known, lab=request.user.lab)
    calibration = CalibrationForm(
        request.POST if calibrating else None,
        request.FILES or None,
        prefix="calibration",
        instance=Calibration(instrument=known),
    )

    def calibrate() -> None:
        certificate = calibration.cleaned_data["certificate"]
        services.add_calibration(actor=request.actor, calibration=calibration.row(), certificate=certificate)

    if calibrating:
        saved = calibration.write(request, calibrate) and known
    else:
        saved = form.write(request, lambda: services.save_instrument(actor=request.actor, instrument=form.row()))
    if not saved:
        context = {"form": form, "calibration": calibration, "instrument": known}
        return render(request, "catalog/instrument.html", context | {"title": known or _("Add an instrument")})
    messages.success(request, _("Saved."))
    return redirect("instrument", saved.pk)


@staff
def certificate(request: MemberRequest, calibration_id: UUID) -> FileResponse:
    found = _row(request, Calibration, calibration_id)
    if not found.certificate_sha256:
        raise Http404
    return files.download(found.certificate_sha256, found.certificate_name)


@managers
@require_POST
def remove_calibration(request: MemberRequest, calibration_id: UUID) -> HttpResponse:
    found = _row(request, Calibration, calibration_id)
    services.remove_calibration(actor=request.actor, calibration=found)
    return redirect("instrument", found.instrument_id)
