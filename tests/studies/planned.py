"""Made-up studies, and short ways to fill them."""

from django.urls import reverse

from apps.accounts import audit
from apps.accounts.audit import Actor
from apps.catalog.models import Customer, Fuel, Stove
from apps.operations.demo.made_up_stoves import without_emissions
from apps.protocols.wbt import WBT
from apps.studies import services
from apps.studies.models import SampledStove, Study
from tests.forms import open_form

MODEL = "Made-up model"


def new_study(lab, **values):
    actor = Actor.of(lab.technician)
    stove, customer = Stove(name=MODEL), Customer(name="Made-up project")
    for row in (stove, customer):
        audit.save(actor, row)
    fuel = Fuel.objects.filter(lab=lab.lab).first()
    given = {"title": "Made-up study", "stove": stove, "fuel": fuel, "customer": customer}
    given |= {"protocol": WBT.key, "metric": str(WBT.main_figure)}
    return services.save_study(actor=actor, study=Study(**given | values))


def readings(code, fuel=1.0):
    return without_emissions(code, MODEL, fuel, "Tester A")


def add(lab, study, test_set, year=2020):
    stove = SampledStove(test_set=test_set, serial=test_set.code, year_of_sale=year)
    return services.save_stove(actor=Actor.of(lab.technician), study=study, stove=stove)


def page(route, study, *parts):
    return reverse(route, args=[study.pk, *(part.pk for part in parts)])


def form_on(lab, route, study, *parts, holding='name="seen"'):
    return open_form(lab.browser(lab.technician), page(route, study, *parts), holding)
