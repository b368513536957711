"""The fuel constants of UN Regulation No. 101."""

from calc.fuels import CarbonBalance
from calc.texts import R101

_CLAUSE = R101("Annex 6, 1.4.3")
_UNCONFIRMED = f"{_CLAUSE}; these constants are unconfirmed"

CONSUMPTION = {
    "petrol_e0": CarbonBalance(0.1154, 0.866, _CLAUSE),
    "petrol_e5": CarbonBalance(0.118, 0.848, _CLAUSE),
    "petrol_e10": CarbonBalance(0.120, 0.830, _UNCONFIRMED),
    "diesel_b0": CarbonBalance(0.1155, 0.866, _CLAUSE),
    "diesel_b5": CarbonBalance(0.116, 0.861, _CLAUSE),
    "diesel_b7": CarbonBalance(0.116, 0.859, _UNCONFIRMED),
    "lpg": CarbonBalance(0.1212, 0.825, _CLAUSE, 0.538),
    "ng": CarbonBalance(0.1336, 0.749, _CLAUSE, 0.654),
    "e85": CarbonBalance(0.1742, 0.574, _CLAUSE),
}
