from apps.catalog.models import Fuel
from apps.operations.demo.made_up_iso import iso
from tests.support import changed


def test_further_fuels_come_from_the_catalog_and_keep_no_calorific_value_of_those_they_replace(lab):
    test_set = lab.draft(changed(iso(), fuel__as_fired_kj_kg=16000, fuel_2__as_fired_kj_kg=9000))
    browser, url = lab.browser(lab.technician), f"/sets/{test_set.pk}/equipment/"
    charcoal = Fuel.objects.get(lab=lab.lab, name="Charcoal")
    assert 'name="fuel_3"' in browser.get(url).text
    assert 'name="fuel_2"' not in browser.get(f"/sets/{lab.draft().pk}/equipment/").text
    browser.post(url, {"form": "choice", "fuel_2": charcoal.pk})
    test_set.refresh_from_db()
    document = test_set.document()
    assert (document.fuel_2.lhv_kj_kg, document.fuel_2.as_fired_kj_kg) == (charcoal.lhv_kj_kg, None)
    assert (document.fuel.name, document.fuel.as_fired_kj_kg) == ("Average Hardwood", 16000)
    assert "high_power.start.fuel_2_g" in browser.get(f"/replicates/{test_set.replicates.first().pk}/").text
    browser.post(url, {"form": "choice", "fuel": charcoal.pk})
    test_set.refresh_from_db()
    assert test_set.document().fuel.as_fired_kj_kg is None


def test_a_new_replicate_takes_the_pot_and_the_gases_but_nothing_that_was_read(lab):
    test_set = lab.draft(iso())
    lab.browser(lab.technician).post(f"/sets/{test_set.pk}/replicates/")
    gases = {f"quality.{gas}.{name}_ppm" for gas in ("co", "co2") for name in ("span", "zero")}
    lines = {"quality.gas_leak.volume_l", "quality.filter_leak.volume_l"}
    assert test_set.replicates.get(number=6).cells.keys() == {"pot_dry_g.0", *gases, *lines}
