"""Made-up LEMS test folders, in the older and the newer layout.

    Folder("rocket_1").write(tmp_path)
    Folder("pot_2", older=True, number=2, slips=("gas_constant",)).files()

The stored results are worked out here in plain arithmetic, with nothing from the calculator. Each logged channel swings
about its level in whole periods, so that a window's mean is that level.
"""

import csv
import io
import math
import zipfile
from dataclasses import dataclass, field
from pathlib import Path

import openpyxl

SECTIONS = {"hp": "high_power", "mp": "medium_power", "lp": "low_power"}
HOUR = 3600
MINUTES = 32
STARTS = {"hp": 10 * HOUR, "mp": 10 * HOUR + 2160, "lp": 10 * HOUR + 4320}
WINDOWS = {"prebkg": (10 * HOUR - 480, 10 * HOUR - 120), "postbkg": (10 * HOUR + 6480, 10 * HOUR + 6840)}
POWER = {"hp": 1.0, "mp": 0.8, "lp": 0.6}
POT_KG, WATER_KG, TRAY_KG, START_C = 0.8, 5.0, 0.25, 18.0
MOISTURE_PCT, GROSS_KJ_KG, CHAR_GROSS_KJ_KG = 10.0, 20320.0, 30700.0
DRY_KJ_KG, CHAR_KJ_KG = GROSS_KJ_KG - 1320, CHAR_GROSS_KJ_KG - 1200
AS_FIRED_KJ_KG = DRY_KJ_KG * 0.9 - 244.3
GRID_MM, DUCT_C, FILTER_L_MIN, TARE_G = 8.0, 30.0, 16.7, 0.14
ROOM = {"co": 1.0, "co2": 420.0, "pm": 30.0}
HEAD = ("variable_name", "units", "value", "uncertainty")


def clock(seconds):
    return f"{seconds // HOUR:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


@dataclass(frozen=True)
class Folder:
    """`number` varies the readings, as between replicates.

    `slips` are made in the stored results: pressure_unit, static_pressure, gas_constant, fuel_less_char, missing_as_zero.
    `typed` replaces values of EnergyInputs, and `stored` of the outputs, with no effect on the arithmetic. `without`
    names the kinds of file to leave out. An older folder's `heating_value` is applied to the moist fuel.
    """

    name: str = "rocket_1"
    older: bool = False
    number: int = 1
    phases: tuple = tuple(SECTIONS)
    stove: str = "Made-up rocket"
    pressure: tuple = (29.2, "in Hg")
    grid_k: float = 15.3
    heating_value: float = AS_FIRED_KJ_KG
    slips: tuple = ()
    typed: dict = field(default_factory=dict)
    stored: dict = field(default_factory=dict)
    without: tuple = ()

    def bench(self, phase):
        """What happened in a phase. The concentrations are net of the room's."""
        power, step = POWER[phase], (0, 3, -2, 1, -3, 2, -1)[(self.number - 1) % 7] + self.number // 8 / 10
        return {
            "fuel_kg": round(0.42 * power + 0.006 * step, 4),
            "char_kg": round(0.02 * power, 4),
            "highest_c": 18 + 78 * power,
            "steam_kg": round(0.3 * power + 0.002 * self.number, 4),
            "co_ppm": 36 * power + step,
            "co2_ppm": 1300 * power + 10 * step,
            "gain_g": round(0.001 * power + 0.00004 * step, 6),
        }

    @property
    def day(self):
        return 17 + (self.number - 1) % 14

    @property
    def pressure_pa(self):
        value = self.pressure[0]
        return value * 3386.39 if value < 40 else value * 100

    def boiling_c(self, slips=()):
        if self.older:
            return 99.3
        constant = 8.14 if "gas_constant" in slips else 8.314
        return 1 / (1 / 373.14 - constant * math.log(self.pressure_pa / 101325) / 40650) - 273.15

    def filter_ug_m3(self, phase):
        return 1e9 * self.bench(phase)["gain_g"] / (FILTER_L_MIN * MINUTES)

    def results(self, slips=()):
        """By LEMS's names and in its units. With no slips, they are the right answers."""
        boiling_c = self.boiling_c(slips)
        latent = 2266.9 - 1.725 * (boiling_c - 96) if boiling_c >= 96 else 2282.5 - 2.6 * (boiling_c - 90)
        pa = self.pressure[0] * 3386 if "pressure_unit" in slips else self.pressure_pa
        pa -= 0.75 * 3386 if "static_pressure" in slips else 0
        found = {"boil_temp": boiling_c, "Hvap": latent, "P_amb": pa}
        by_phase = {phase: self._phase(phase, latent, pa, slips) for phase in self.phases}
        for phase, figures in by_phase.items():
            found |= {f"{name}_{phase}": value for name, value in figures.items()}
        if not self.older:
            count = 3 if "missing_as_zero" in slips else len(by_phase)
            for name in ("eff_wo_char", "eff_w_char", "CO_useful_eng_deliver", "PM_useful_eng_deliver"):
                found[f"{name}_weighted"] = sum(figures[name] for figures in by_phase.values()) / count
            useful_mj = sum(figures["useful_energy_delivered"] for figures in by_phase.values()) / 1000
            found["CO_useful_eng_deliver_total"] = sum(each["CO_total_mass"] for each in by_phase.values()) / useful_mj
        return found

    def _phase(self, phase, latent, pa, slips):
        bench = self.bench(phase)
        fuel_kj = bench["fuel_kg"] * (self.heating_value if self.older else AS_FIRED_KJ_KG)
        useful_kj = 4.18 * WATER_KG * (bench["highest_c"] - START_C) + bench["steam_kg"] * latent
        fed_kg = bench["fuel_kg"] - (bench["char_kg"] if "fuel_less_char" in slips else 0)
        char_kj = bench["char_kg"] * CHAR_KJ_KG
        kelvin = DUCT_C + 273.15
        moles = self.grid_k * math.sqrt(GRID_MM / 25.4 * pa / kelvin) / 29 * 60 * MINUTES
        volume_m3 = moles * 8.314 * kelvin / pa
        co_g, pm_g = moles * bench["co_ppm"] * 28.01e-6, volume_m3 * self.filter_ug_m3(phase) / 1e6
        return {
            "useful_energy_delivered": useful_kj,
            "cooking_power": useful_kj / (60 * MINUTES),
            "eff_wo_char": 100 * useful_kj / fuel_kj,
            "eff_w_char": 100 * useful_kj / (fuel_kj - char_kj),
            "char_energy_productivity": 100 * char_kj / (fuel_kj - char_kj if "fuel_less_char" in slips else fuel_kj),
            "char_mass_productivity": 100 * bench["char_kg"] / fed_kg,
            "burn_rate": 1000 * fed_kg / MINUTES,
            "totvol": volume_m3,
            "CO_total_mass": co_g,
            f"{'CO2' if self.older else 'CO2v'}_total_mass": moles * bench["co2_ppm"] * 44.01e-6,
            "PM_total_mass": pm_g,
            "CO_useful_eng_deliver": 1000 * co_g / useful_kj,
            "PM_useful_eng_deliver": 1e6 * pm_g / useful_kj,
        }

    def inputs(self):
        """The rows of EnergyInputs: a name, its unit and its value."""
        rows = self._older_head() if self.older else self._newer_head()
        degrees = "ºC" if self.older else "C"
        rows += [
            ("initial_air_temp", degrees, 21),
            ("initial_RH", "%", 45),
            ("initial_pressure", self.pressure[1], self.pressure[0]),
            ("final_pressure", self.pressure[1], ""),
            ("initial_wind_velocity", "m/s", 0.1),
            ("pot1_dry_mass", "kg", POT_KG),
            ("pot2_dry_mass", "kg", ""),
        ]
        fuel, char, tray = ("fuel_mass", "char_mass", TRAY_KG) if self.older else ("fuel_mass_1", "fuel_mass_2", 0)
        for phase in SECTIONS:
            bench, run = self.bench(phase), phase in self.phases
            readings = [
                ("start_time", "hh:mm:ss", clock(STARTS[phase])),
                ("end_time", "hh:mm:ss", clock(STARTS[phase] + 60 * MINUTES)),
                (f"initial_{fuel}", "kg", 1.0),
                (f"final_{fuel}", "kg", round(1 - bench["fuel_kg"], 4)),
                (f"initial_{char}", "kg", tray),
                (f"final_{char}", "kg", round(tray + bench["char_kg"], 4)),
                ("initial_water_temp_pot1", degrees, START_C),
                ("max_water_temp_pot1", degrees, round(bench["highest_c"], 4)),
                (f"{'final' if self.older else 'end'}_water_temp_pot1", degrees, round(bench["highest_c"] - 2, 4)),
                ("initial_pot1_mass", "kg", POT_KG + WATER_KG),
                ("final_pot1_mass", "kg", round(POT_KG + WATER_KG - bench["steam_kg"], 4)),
            ]
            rows += [(f"{name}_{phase}", unit, value if run else "") for name, unit, value in readings]
            rows.append((f"weight_{phase}", "", int(run or "missing_as_zero" in self.slips)))
        known = {name for name, _, _ in rows}
        rows += [(name, "", value) for name, value in self.typed.items() if name not in known]
        return [(name, unit, self.typed.get(name, value)) for name, unit, value in rows]

    def _older_head(self):
        return [
            ("fuel_type", "--", "Made-up pine"),
            ("fuel_mc", "%", MOISTURE_PCT),
            ("fuel_heating_value", "kJ/kg", self.heating_value),
            ("char_heating_value", "kJ/kg", CHAR_KJ_KG),
            ("boil_temp", "ºC", self.boiling_c()),
        ]

    def _about(self):
        return [
            ("test_name", "", self.stove),
            ("test_number", "", self.number),
            ("date", "", f"2026-03-{self.day}"),
            ("name_of_tester", "", "A. Tester"),
            ("location", "", "Made-up lab"),
            ("stove_type/model", "", self.stove),
        ]

    def _newer_head(self):
        rows = self._about()
        fuels = [("Made-up pine", MOISTURE_PCT, GROSS_KJ_KG, 0.5, 1320), ("charcoal", 0, CHAR_GROSS_KJ_KG, 0.9, 1200)]
        names = ("type", "mc", "higher_heating_value", "Cfrac_db", "correction_value")
        for slot, values in enumerate([*fuels, [""] * 5], 1):
            units = ("", "%", "kJ/kg", "g/g", "kJ/kg")
            rows += [(f"fuel_{name}_{slot}", *pair) for name, *pair in zip(names, units, values, strict=True)]
        return rows

    def _filters(self):
        rows, train = [], "SB3002" if self.older else "A"
        for phase in self.phases:
            rows += [
                (f"filterID_{train}_{phase}", "text", f"{self.number}{phase}"),
                (f"taremass_{train}_{phase}", "g", TARE_G),
                (f"grossmass_{train}_{phase}", "g", round(TARE_G + self.bench(phase)["gain_g"], 6)),
                (f"start_time_{train}_{phase}", "hh:mm:ss", clock(STARTS[phase])),
                (f"end_time_{train}_{phase}", "hh:mm:ss", clock(STARTS[phase] + 60 * MINUTES)),
            ]
        return rows + [("GravFlo1", "lpm", FILTER_L_MIN)] * self.older

    def _windows(self):
        spans = WINDOWS | {phase: (STARTS[phase], STARTS[phase] + 60 * MINUTES) for phase in self.phases}
        return [
            (f"{edge}_time_{name}", "hh:mm:ss", clock(moment))
            for name, span in spans.items()
            for edge, moment in zip(("start", "end"), span, strict=True)
        ]

    def _logged(self, moment):
        """CO, CO₂, scattering, the flow grid, the duct, the water and the filter's flow."""
        swing, slow = math.sin(math.tau * moment / 60), math.sin(math.tau * moment / 120)
        net, water_c = (0, 0, 0), START_C
        for phase in self.phases:
            if 0 <= (share := (moment - STARTS[phase]) / (60 * MINUTES)) <= 1:
                bench = self.bench(phase)
                net = (bench["co_ppm"], bench["co2_ppm"], 3 * self.filter_ug_m3(phase))
                water_c += share * (bench["highest_c"] - START_C)
        gases = [room * (1 + swing / 50) + own * (1 + swing / 5) for room, own in zip(ROOM.values(), net, strict=True)]
        return *gases, GRID_MM * (1 + slow / 100), DUCT_C + slow / 2, water_c + slow / 10, FILTER_L_MIN + slow / 20

    def log(self):
        first, last = WINDOWS["prebkg"][0] - 60, WINDOWS["postbkg"][1] + 60
        if self.older:
            lines = [f"#,2023-03-{self.day}", f"#,{clock(first)}", "#headers: ", "# 0,.01,1,10,1,.01,1"]
            lines += ["seconds,co,co2,pm,flue flow,flue T,tc h2o", "##,## "]
        else:
            lines = ["#version: SB4003.0", "#units:,s,ppm,ppm,Mm^-1,mmH2O,degC,degC,lpm,ppm"]
            lines.append("time,seconds,CO,CO2,PM,Flow,FLUEtemp,H2Otemp,GravFlo1,CO2v")
        for moment in range(first, last + 1, 4):
            co, co2, pm, grid, duct, water, flow = self._logged(moment)
            if self.older:
                lead, values = "", (100 * co, co2, pm / 30, grid / 25.4, 100 * duct, water)
            else:
                lead, values = f"202603{self.day} {clock(moment)},", (co, 1.05 * co2, pm, grid, duct, water, flow, co2)
            lines.append(f"{lead}{moment - first}," + ",".join(f"{value:.6g}" for value in values))
        return "\n".join(lines).encode() + b"\n"

    def _table(self, rows):
        text = io.StringIO()
        csv.writer(text).writerows([HEAD, *((*row, "") for row in rows)])
        return text.getvalue().encode("cp1252" if self.older else "utf-8")

    def workbook(self):
        book = openpyxl.Workbook()
        sheet = book.active
        sheet.title = "ThermalEfficiencyInputs"
        about = self._about()
        for row, (name, _, value) in enumerate(about, 2):
            sheet.cell(row, 2, name.replace("_", " "))
            sheet.cell(row, 3, value)
        named = {name for name, _, _ in about}
        rows = [("label", "units", "data"), *(row for row in self.inputs() if row[0] not in named)]
        for row, (name, unit, value) in enumerate(rows, 9):
            for column, content in enumerate((unit, value, name), 3):
                sheet.cell(row, column, None if content == "" else content)
        file = io.BytesIO()
        book.save(file)
        return file.getvalue()

    def files(self, *, workbook=False):
        """Each file's content, by its name."""
        results = self.results(self.slips) | self.stored
        outputs = [(name, _unit(name), value) for name, value in results.items()]
        energy = [row for row in outputs if not row[0].startswith(("CO", "PM", "P_amb", "totvol"))]
        tables = {
            "EnergyInputs": self.inputs(),
            "GravInputs": self._filters(),
            "PhaseTimes": self._windows(),
            "EnergyOutputs": self.inputs() + energy,
            "AllOutputs": self.inputs() + outputs,
        }
        if not self.older:
            tables["Averages"] = [(f"GravFlo1_{phase}", "lpm", FILTER_L_MIN) for phase in self.phases]
            tables["EmissionInputs"] = [
                ("flowgrid_cal_factor", "", 1.0),
                ("factory_flow_cal", "", self.grid_k),
                ("static_pressure_dil_tunnel", "inH2O", 0.75),
            ]
        files = {
            f"{self.name}_{kind}.csv": self._table(rows) for kind, rows in tables.items() if kind not in self.without
        }
        if "RawData" not in self.without:
            files[f"{self.name}_RawData.csv"] = self.log()
        if workbook:
            files[f"{self.name}_TE_DataEntryForm.xlsx"] = self.workbook()
        return files

    def write(self, parent, *, workbook=False):
        folder = Path(parent) / self.name
        folder.mkdir(parents=True)
        for name, content in self.files(workbook=workbook).items():
            (folder / name).write_bytes(content)
        return folder


def _unit(name):
    units = {
        "boil_temp": "C",
        "Hvap": "kJ/kg",
        "P_amb": "Pa",
        "useful_energy": "kJ",
        "cooking_power": "kW",
        "burn_rate": "g/min",
        "totvol": "m^3",
        "total_mass": "g",
        "PM_useful": "mg/MJ",
        "CO_useful": "g/MJ",
    }
    return next((unit for part, unit in units.items() if part in name), "%")


def replicates(count=5, *, stem="rocket", **alike):
    return [Folder(f"{stem}_{number}", number=number, **alike) for number in range(1, count + 1)]


def zipped(folders, *, under=""):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for folder in folders:
            for name, content in folder.files().items():
                archive.writestr(f"{under}{folder.name}/{name}", content)
    return file.getvalue()
