"""The fuel constants of UN Regulation No. 83."""

from calc.fuels import BagRules, Exhaust
from calc.texts import R83

BAGS = BagRules(
    fuels={
        "petrol_e5": Exhaust(0.631, 13.4),
        "petrol_e10": Exhaust(0.645, 13.4),
        "diesel_b5": Exhaust(0.622, 13.5),
        "diesel_b7": Exhaust(0.623, 13.5),
        "lpg": Exhaust(0.649, 11.9),
        "ng": Exhaust(0.714, 9.5),
        "e85": Exhaust(0.932, 12.5),
        "e75": Exhaust(0.886, 12.7),
    },
    humidity_coefficient=6.211,
    reference_humidity_g_kg=10.71,
    mass_clause=R83("Annex 4a, 6.6.2 and 6.6.3"),
    dilution_clause=R83("Annex 4a, 6.6.4"),
    methane_clause=R83("Annex 4a, 6.6.4"),
    sampler_clause=R83("Annex 4a, 6.6.1 and 6.6.6"),
    humidity_clause=R83("Annex 4a, 6.6.5"),
)
