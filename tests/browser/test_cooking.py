"""One meal through guided mode on a phone, and its recipe carried to the next with and without a network."""

from playwright.sync_api import expect

from .steps import cell, cut_off, press, reconnect, saved, start_set, stored

HEAT = "specific_heat_kj_kg_c"


def enter(page, readings):
    for path, text in readings.items():
        cell(page, path).fill(text)
        cell(page, path).blur()


def go_on(page, readings=None):
    enter(page, readings or {})
    page.get_by_role("button", name="Next").click()


def test_a_meal_is_guided_and_its_recipe_goes_on_to_the_next(demo_site, open_page):
    page = open_page(demo_site, "technician", width=380)
    start_set(page, "ucet", "GUIDED-MEAL", "Pot stove", "Charcoal")
    enter(page, {"fuel.lhv_kj_kg": "28000", "boiling_point_c": "100"})
    saved(page)
    press(page, "Add a replicate")
    expect(cell(page, "cook")).to_be_in_viewport()
    press(page, "Guided mode", "link")
    go_on(page, {"cook": "A", "air_c": "25", "moisture_wet_pct": "0"})
    go_on(page, {"pot_dry_g.0": "1000", "char_container_g": "200"})

    expect(cell(page, "ingredients.1.name")).to_be_hidden()
    enter(page, {"ingredients.0.name": "oil"})
    expect(cell(page, f"ingredients.0.{HEAT}")).to_have_value("1.67")
    enter(page, {"ingredients.0.name": "water", "ingredients.1.name": "Rice"})
    expect(cell(page, f"ingredients.0.{HEAT}")).to_have_value("4.19")
    expect(page.get_by_text("guessed from the name")).to_have_count(2)
    enter(page, {f"ingredients.1.{HEAT}": "2", "ingredients.1.name": "rice"})
    expect(page.get_by_role("button", name="Use the usual value: 1.55")).to_be_visible()
    masses = {"ingredients.0.mass_g": "3000", "ingredients.1.mass_g": "1000"}
    go_on(page, masses | {"ingredients.0.start_c": "20", "ingredients.1.start_c": "20"})

    page.get_by_role("button", name="Stamp the time").click()
    go_on(page, {"start.fuel_g": "900"})
    expect(page.get_by_role("timer")).to_contain_text("0:")
    page.get_by_role("button", name="Back").click()
    go_on(page, {"start.time": "10:00"})
    go_on(page, {"end.time": "11:00"})
    go_on(page, {"end.fuel_g": "400", "end.char_g": "200"})
    go_on(page, {"end.pot_g.0": "4500"})
    expect(page.get_by_role("heading", name="Ingredient 2 · rice")).to_be_visible()
    enter(page, {"ingredients.0.end_c": "100"})
    page.get_by_role("button", name="Same as above: 100").click()
    # (3 × 4.19 + 1 × 2) × 80 kJ warmed the food and 0.5 × 2260 kJ left as steam, of 0.5 × 28000 kJ.
    expect(page.locator('[data-shows="cooking.efficiency_pct"]')).to_have_text("16.4")
    saved(page)

    recipe = {"ingredients.0.name": "water", f"ingredients.0.{HEAT}": "4.19"}
    recipe |= {"pot_dry_g.0": "1000", "char_container_g": "200"}
    press(page, "Add a replicate")
    assert stored(page) == recipe | {"ingredients.1.name": "rice", f"ingredients.1.{HEAT}": "2"}
    expect(cell(page, "cook")).to_be_visible()
    go_on(page)
    go_on(page)
    page.get_by_role("button", name="Leave out").last.click()
    page.get_by_role("button", name="Same as last time: 3000 g").click()
    expect(cell(page, "ingredients.0.mass_g")).to_have_value("3000")
    saved(page)

    page.wait_for_selector("html[data-next-ready]")
    cut_off(page.context)
    enter(page, {"ingredients.0.mass_g": "3100"})
    page.get_by_role("button", name="Add a replicate").click()
    expect(page.locator("h1 [data-replicate-title]")).to_have_text("Replicate 3")
    go_on(page)
    go_on(page)
    expect(page.get_by_role("button", name="Same as last time: 3100 g")).to_be_visible()
    reconnect(page.context)
    saved(page)
    page.wait_for_url(lambda url: "started" not in url)
    assert stored(page) == recipe
