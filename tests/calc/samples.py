"""Samples of vehicles for the tests of the conformity checks, and what is read from their results."""

from tests.calc.test_verdicts import run

NOX = {"nox_mg_km": 60}
PRODUCTION, IN_SERVICE, WLTP = "r83/production-conformity", "r83/in-service-conformity", "wltp/production-conformity"


def cars(*values):
    return [each if isinstance(each, dict) else {"nox_mg_km": each} for each in values]


def sample(name, *values, **terms):
    return run(name, **{"limits": NOX, **terms}, vehicles=cars(*values))


def verdict(result):
    return result.outcome, result.vehicles_used


def point(result, size, series=0):
    found = result.quantities[series].points[size - 1]
    return tuple(each and each.value for each in (found.statistic, found.pass_line, found.fail_line))


def judged(result, name="nox_mg_km"):
    return [vehicle.values[name].value for vehicle in result.vehicles]
