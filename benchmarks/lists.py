"""Lists that are filtered, sorted and plotted, at 100,000 test sets against 1,000, on PostgreSQL."""

from .lab import fetching, sign_in, small_and_large_lists
from .measuring import medians, report

ROUNDS = 12
WBT = "?protocol=wbt-4.2.3"
# Each one's reader, address and target. The public pages together stay within one minute's allowance.
LISTS = {
    "test sets, by at least a tier": ("manager", f"/sets/{WBT}&efficiency_tier_min=1", 1.5),
    "test sets, by test date": ("manager", "/sets/?sort=-date", 1.5),
    "test sets, by stove": ("manager", f"/sets/{WBT}&sort=stove", 1.5),
    "a partner's reports": ("partner", "/reports/", 1.5),
    "a partner's reports, by tier": ("partner", f"/reports/{WBT}&sort=-efficiency&efficiency_tier_min=1", 1.5),
    "a partner's reports, by a figure that most lack": ("partner", f"/reports/{WBT}&sort=iwa.high_power_co_g_mj", 1.5),
    "public reports, by test date": ("partner", "/public/?sort=date", 1.5),
    "public reports, by a figure": ("partner", f"/public/{WBT}&sort=-iwa.high_power_efficiency_pct", 1.5),
    "the public plot": ("partner", f"/public/scatter/{WBT}&y=overall.benchmark_fuel_g", 1.5),
    "test sets, by a tier that none has": ("manager", f"/sets/{WBT}&efficiency_tier_min=4", None),
    "public reports, by a tier that none has": ("partner", f"/public/{WBT}&efficiency_tier_min=4", None),
}


def run() -> None:
    with small_and_large_lists() as sites:
        readers = {role: [sign_in(site, role) for site in sites] for role in ("manager", "partner")}
        for name, (role, path, target) in LISTS.items():
            before, after = medians(*(fetching(reader, path) for reader in readers[role]), rounds=ROUNDS)
            report(name, after / before, f"{after * 1e3:.1f} ms against {before * 1e3:.1f} ms", at_most=target)
