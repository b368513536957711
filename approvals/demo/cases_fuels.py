"""The demo's cases for hybrids that are not chargeable, other fuels, and three phases."""

from approvals.demo.cases import case
from approvals.demo.fuels import _GAS_SYSTEM, HYBRID, MEASURED, SERIES, Fuelled, preset
from approvals.demo.world import World


@case
def hybrid(world: World) -> None:
    """A hybrid that is not chargeable, granted: its CO₂ is corrected with K_CO2 from a series of five tests"""
    script = Fuelled.of(world, "HY", "Jitřenka Hybrid", HYBRID, {"co2_g_km": 114.5}).items().submit()
    script.worksheet("k-co2", None, SERIES)
    script.drive("H", 108, energy_wh=-45).report().grant()


@case
def on_lpg(world: World) -> None:
    """A bi-fuel car, granted on petrol and on both LPG reference fuels, as the parent of its gas family"""
    sheet = {"engine": {"second_fuel": "lpg"}, "gas": {"standing": "parent"}, "ambient": {"second_factor": 1.0164}}
    declared = {"co2_g_km": 142.5, "second_fuel": {"co2_g_km": 128}, "second_gas": {"co2_g_km": 126.5}}
    script = Fuelled.of(world, "LP", "Jitřenka LPG", sheet, declared).items().submit()
    script.drive("H", 137.5).drive("H:second_fuel", 123.8).drive("H:second_gas", 122.2).report().grant()


def _natural_gas_parent(world: World) -> Fuelled:
    gas = {"standing": "parent", "system": _GAS_SYSTEM, "heat_value_kwh_m3": 8.9, "second_heat_value_kwh_m3": 7.7}
    declared = {"co2_g_km": 112, "second_gas": {"co2_g_km": 112}}
    script = Fuelled.of(world, "NQ", "Večernice CNG", {"engine": {"fuel": "ng"}, "gas": gas}, declared).items().submit()
    script.drive("H", 108).drive("H:second_gas", 107.6).report().grant()
    return script


@case
def on_natural_gas(world: World) -> None:
    """A natural gas car, granted as a member of a gas family, with its parent's ratios and its gas energy ratio"""
    own = {"reference_gas": "g20", "petrol_in_gas_mode": True, "heat_value_kwh_m3": 8.9}
    sheet = {"engine": {"fuel": "ng"}, "gas": {**_natural_gas_parent(world)._as_parent(), **own}}
    script = Fuelled.of(world, "NG", "Jitřenka CNG", sheet, {"co2_g_km": 112}).items().submit()
    script.drive("H", 108, gas_mass_kg=0.88).report().grant()


@case
def on_ethanol(world: World) -> None:
    """A flex-fuel car, granted on petrol and on E85"""
    sheet = {"engine": {"second_fuel": "e85"}, "ambient": {"second_factor": 1.0231}}
    declared = {"co2_g_km": 142.5, "second_fuel": {"co2_g_km": 137}}
    script = Fuelled.of(world, "FF", "Jitřenka Flex", sheet, declared).items().submit()
    script.drive("H", 137.5).drive("H:second_fuel", 131.6).report().grant()


@case
def on_hydrogen(world: World) -> None:
    """A car with a hydrogen engine, granted on its NOx and its consumption"""
    sheet = {"engine": {"fuel": "hydrogen"}, "ambient": {"atct_factor": 1}}
    script = Fuelled.of(world, "H2", "Jitřenka H2", sheet, {"fc_kg_100km": 1.62}).items().submit()
    script.drive("H", 1.58).report().grant()


@case
def over_three_phases(world: World) -> None:
    """A car granted over three phases (Level 1B), on its declared fuel efficiency"""
    rule_set = preset(world, "wltp-three-phases")
    script = Fuelled.of(world, "JP", "Jitřenka 1B", {"ambient": None}, {"fe_km_l": 16.4}, rule_set).items().submit()
    script.drive("H", 137.5).report().grant()


@case
def with_ki_and_atct(world: World) -> None:
    """A car granted with campaigns of its own for Ki and the ATCT, for which its verdict waited"""
    script = Fuelled.of(world, "KA", "Jitřenka GPF", MEASURED, {"co2_g_km": 143}).items().submit()
    script.drive("H", 137.5).drive("H:atct", 140.1)
    script.drive("H:ki", 137.4, regeneration="none").drive("H:ki", 151.2, regeneration="ends").report().grant()
