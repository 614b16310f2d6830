"""Test sets against a baseline, the planner, and the doors to the plot and to stoves side by side."""

from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts import files
from apps.accounts.access import MemberRequest, anyone, members, staff
from apps.engine.language.words import N_
from apps.jobs.views import answer, pdf_job
from apps.jobs.work import progress
from apps.reports import comparison, pdf, plotly, svg
from apps.testsets.forms import TestSetSearchForm
from apps.testsets.models import State, TestSet
from apps.testsets.views.results import require_current

from .. import issuing
from ..forms import CompareForm, PlannerForm
from ..sources import OwnSets, PublicReports, SharedReports
from . import across
from .issued import throttled

OFFERED = 40
MAX_POINTS = OwnSets.most_points


def _page(request: MemberRequest, template: str, context: dict[str, Any]) -> HttpResponse:
    """Under the tabs that these pages share."""
    return render(request, template, context | across.tabs(request, OwnSets(request.user)))


def _name(test_set: TestSet) -> str:
    return " · ".join(filter(None, [test_set.stove_name, test_set.code])) or str(test_set)


@pdf_job(N_("Making the PDF"))
def print_comparison(
    entries: list[comparison.Entry], options: dict[str, Any], about: dict[str, Any], name: str
) -> tuple[pdf.Printed, str, str]:
    context = comparison.comparison(entries, **options) | about
    context["logo"] = files.png_uri(about["lab"].logo_sha256)
    context["charts"] = svg.on_paper(comparison.comparison_charts(entries))
    progress(issuing.CHARTS_SHARE)
    return pdf.print_page("paper/comparison.html", context), _("Comparison"), name


@staff
def compare(request: MemberRequest, kind: str) -> HttpResponseBase:
    own = TestSet.objects.visible_to(request.user)
    form = CompareForm(own, request.GET if "run" in request.GET else None)
    if not form.is_valid():
        search = TestSetSearchForm(request.GET)
        # What is already ticked stays on the page while the search changes.
        ticked = CompareForm(own, request.GET)
        ticked.is_valid()
        baseline, others = ticked.cleaned_data.get("baseline"), list(ticked.cleaned_data.get("other", []))
        offered = dict.fromkeys(
            [
                *filter(None, [baseline]),
                *others,
                *search.test_sets(request.user).defer("cells").order_by("-updated_at")[:OFFERED],
            ]
        )
        context = {
            "form": form,
            "errors": [error for errors in form.errors.values() for error in errors],
            "search": search,
            "offered": [(row, row == baseline, row in others) for row in offered],
        }
        return _page(request, "review/choose.html", context)
    given = form.cleaned_data
    chosen = [given["baseline"], *given["other"]]
    entries = [comparison.Entry(_name(test_set), *require_current(test_set)) for test_set in chosen]
    about = {
        "lab": request.user.lab,
        "unapproved": [_name(test_set) for test_set in chosen if test_set.state != State.APPROVED],
    }
    options = {"alpha": (100 - (given["level"] or 95)) / 100, "everything": given["everything"]}
    if kind == "pdf":
        origin = f"{reverse('compare')}?{request.GET.urlencode()}"
        return answer(
            request, print_comparison.start(entries, options, about, str(chosen[0]), owner=request.user, origin=origin)
        )
    charts = plotly.on_screen(comparison.comparison_charts(entries))
    return _page(
        request, "review/comparison.html", comparison.comparison(entries, **options) | about | {"charts": charts}
    )


@staff
def planner(request: MemberRequest) -> HttpResponse:
    form = PlannerForm(request.GET or None)
    return _page(request, "review/planner.html", {"form": form, "needed": form.needed() if form.is_valid() else None})


@staff
def scatter(request: MemberRequest) -> HttpResponse:
    return across.scatter(request, OwnSets(request.user))


@staff
def side_by_side(request: MemberRequest) -> HttpResponse:
    return across.side_by_side(request, OwnSets(request.user))


@members
def report_scatter(request: MemberRequest) -> HttpResponse:
    return across.scatter(request, SharedReports(request.user))


@members
def report_side_by_side(request: MemberRequest) -> HttpResponse:
    return across.side_by_side(request, SharedReports(request.user))


@anyone
def public_scatter(request: HttpRequest) -> HttpResponse:
    return throttled(request) or across.scatter(request, PublicReports())


@anyone
def public_side_by_side(request: HttpRequest) -> HttpResponse:
    return throttled(request) or across.side_by_side(request, PublicReports())
