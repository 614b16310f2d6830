"""Blocks that every protocol's sheets have."""

from ..language.words import N_
from .layout import Column, Fields, Grid, Panel, under
from .uncertainty import Uncertainty

TEST = Fields(N_("Test"), ["code", "testers", "start_date", "end_date", "year", "location", "country", "series"])
AMBIENT = Fields(N_("Ambient conditions"), ["altitude_m", "humidity_pct"])
STOVE = Fields(N_("Stove"), under("stove", "name manufacturer chimney feed description"))
SAMPLE = Fields(
    N_("Sample"),
    under("sample", "identity received condition selection notes"),
    N_("The very stove that was tested. A report's results relate to it alone."),
)
FUEL = Fields(
    N_("Fuel"),
    under(
        "fuel",
        "name state length_cm cross_section hhv_kj_kg lhv_kj_kg char_lhv_kj_kg carbon_fraction char_carbon_fraction source analysed_by description starter",
    ),
    N_("These values were copied when the fuel was chosen. Later changes to the catalog do not reach them."),
)
NOTES = Fields(
    N_("Notes"),
    ["method_departures", "other_labs", "notes", "credit", "made_up"],
    N_("Any text on additions or deviations is a departure, and stands beside every tier. With none, leave it blank."),
)
UNCERTAINTY = Fields(
    N_("Measurement uncertainty"),
    under("uncertainty", " ".join(Uncertainty.model_fields)),
    N_("Standard uncertainties: a certificate's ± divided by its coverage factor. A blank counts as exact."),
    folded=True,
)

MOISTURE = (
    Grid(
        N_("Fuel moisture by meter"),
        [
            Panel(
                N_("Piece {n}"),
                [Column("", [f"moisture.meter_dry_pct.{piece * 3 + place}" for place in range(3)])],
                piece + 1,
            )
            for piece in range(3)
        ],
        N_("Measure three pieces in three places each. Meters read on the dry basis, which is converted for you."),
        folded=True,
        rows=(N_("Place 1"), N_("Place 2"), N_("Place 3")),
    ),
    Fields(
        N_("Fuel moisture by oven, or on the dry basis"),
        under("moisture", "oven_wet_g oven_dry_g dry_basis_pct"),
        folded=True,
    ),
)
