"""The fuel constants of UN GTR No. 2."""

from calc.fuels import BagRules, CarbonBalance, Exhaust
from calc.texts import GTR2

# Table A1/6 lists one diesel, B5. Annex 3, 2.2.4 gives B7 the same composition, so it shares that row; B0 has none.
BAGS = BagRules(
    fuels={
        "petrol_e0": Exhaust(0.619, 13.4),
        "petrol_e5": Exhaust(0.631, 13.4),
        "petrol_e10": Exhaust(0.646, 13.4),
        "diesel_b5": Exhaust(0.622, 13.5),
        "diesel_b7": Exhaust(0.622, 13.5),
    },
    humidity_coefficient=6.2111,
    reference_humidity_g_kg=10.7,
    mass_clause=GTR2("Annex 1, 5.1.1.4.3 to 5.1.1.4.8"),
    dilution_clause=GTR2("Annex 1, 5.1.1.4.3 to 5.1.1.4.9"),
    methane_clause=GTR2("Annex 1, 5.1.1.4.4.1"),
    sampler_clause=GTR2("Annex 1, 5.1.1.4.1 and 5.1.1.4.4.3"),
    humidity_clause=GTR2("Annex 1, 5.1.1.4.6"),
    normal_k_and_kpa=(273.15, 101.3),
)

CONSUMPTION = {
    "petrol_e5": CarbonBalance(0.1180, 0.848, GTR2("Annex 3, Appendix 1, 1.4.3.1")),
    "diesel_b5": CarbonBalance(0.1163, 0.860, GTR2("Annex 3, Appendix 1, 1.4.3.2")),
    "diesel_b7": CarbonBalance(0.1165, 0.858, GTR2("Annex 3, Appendix 1, 1.4.3.3")),
    "petrol_e0": CarbonBalance(0.1155, 0.866, GTR2("Annex 3, Appendix 1, 1.4.3.4")),
    "petrol_e10": CarbonBalance(0.1206, 0.829, GTR2("Annex 3, Appendix 1, 1.4.3.5")),
}
