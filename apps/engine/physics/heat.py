"""Efficiency and power, from energies in kJ."""

from ..working.terms import Term


def efficiency_pct(*, useful_kj: Term, fuel_kj: Term) -> Term:
    """Without char credit on the fuel's energy, and with it on the net energy (ISO 19867-1, 5.4.4 and 5.4.5)."""
    return 100 * useful_kj / fuel_kj


def power_w(*, kj: Term, minutes: Term) -> Term:
    return 1000 * kj / (60 * minutes)
