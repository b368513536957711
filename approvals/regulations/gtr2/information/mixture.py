"""Fuel, air and spark: items 3.2.3 to 3.2.9."""

from typing import Annotated

from approvals.regulations.gtr2.information.items import Number, Paragraph, Text, YesNo, item
from calc.schema import Model


class FuelItems(Model):
    item_3_2_3_2: Annotated[Text, item("3.2.3.2.", "Vehicle fuel configuration", "mono-fuel/bi-fuel/flex fuel.")] = None
    item_3_2_3_2_1_pct: Annotated[
        Number, item("3.2.3.2.1.", "Maximum amount of bio-fuel acceptable in fuel", unit="% by volume", ge=0, le=100)
    ] = None


class FuelDeliveryItems(Model):
    item_3_2_4_1: Annotated[
        Paragraph,
        item("3.2.4.1.", "Brief description and schematic drawing of low- and/or high-pressure fuelling wet system(s)"),
    ] = None
    item_3_2_4_2: Annotated[YesNo, item("3.2.4.2.", "Low- and/or high-pressure fuel pump(s)")] = None
    item_3_2_4_2_1: Annotated[
        Text,
        item(
            "3.2.4.2.1.",
            "Fuel pump control",
            "mechanical/on/off electric/continuous operation/electronically controlled variable operation.",
        ),
    ] = None
    item_3_2_4_2_2: Annotated[
        Text,
        item(
            "3.2.4.2.2.",
            "Maximum fuel delivery (CI and dual fuel engines only)",
            "g/s or mm³/stroke at an engine speed, or a diagram.",
        ),
    ] = None
    item_3_2_4_3: Annotated[YesNo, item("3.2.4.3.", "Common rail")] = None
    item_3_2_4_4: Annotated[YesNo, item("3.2.4.4.", "Fuel distributor/rail/hoses")] = None
    item_3_2_4_5: Annotated[YesNo, item("3.2.4.5.", "Fuel pressure and/or fuel flow regulator(s)")] = None


class FuelMeteringItems(Model):
    item_3_2_5_1: Annotated[YesNo, item("3.2.5.1.", "By carburettor(s)")] = None
    item_3_2_5_1_1: Annotated[Paragraph, item("3.2.5.1.1.", "Operating principle and construction")] = None
    item_3_2_5_1_2: Annotated[
        Text, item("3.2.5.1.2.", "Maximum fuel-flow rate", "g/s at maximum power and torque.")
    ] = None
    item_3_2_5_1_3: Annotated[Text, item("3.2.5.1.3.", "Carburettor(s) settings")] = None
    item_3_2_5_1_4: Annotated[Text, item("3.2.5.1.4.", "Carburettor diffusers")] = None
    item_3_2_5_1_5: Annotated[Text, item("3.2.5.1.5.", "Carburettor fuel-level in float chamber")] = None
    item_3_2_5_1_5_1: Annotated[Text, item("3.2.5.1.5.1.", "Carburettor mass of float")] = None
    item_3_2_5_1_6: Annotated[Text, item("3.2.5.1.6.", "Carburettor cold-starting system", "manual/automatic.")] = None
    item_3_2_5_1_6_1: Annotated[
        Paragraph, item("3.2.5.1.6.1.", "Carburettor cold-starting system operating principle(s)")
    ] = None
    item_3_2_5_1_7: Annotated[YesNo, item("3.2.5.1.7.", "Mixture scavenging port")] = None
    item_3_2_5_1_7_1: Annotated[Text, item("3.2.5.1.7.1.", "Mixture scavenging port dimensions")] = None
    item_3_2_5_2: Annotated[YesNo, item("3.2.5.2.", "By mechanically/hydraulically controlled fuel injection")] = None
    item_3_2_5_2_1: Annotated[Paragraph, item("3.2.5.2.1.", "Operation principle")] = None
    item_3_2_5_2_2: Annotated[
        YesNo, item("3.2.5.2.2.", "Mechanical/electronic adjustment of maximum fuel mass delivery")
    ] = None
    item_3_2_5_3: Annotated[YesNo, item("3.2.5.3.", "By electronically controlled fuel injection system")] = None
    item_3_2_5_3_1: Annotated[
        Paragraph,
        item("3.2.5.3.1.", "Operation principle", "port injection/direct injection/pre-chamber/swirl chamber."),
    ] = None
    item_3_2_5_3_2: Annotated[
        Text, item("3.2.5.3.2.", "Fuel injector(s)", "single-/multi-point/direct injection/other (specify).")
    ] = None
    item_3_2_5_3_3: Annotated[Text, item("3.2.5.3.3.", "Total and per cylinder amount of fuel injectors")] = None
    item_3_2_5_4: Annotated[YesNo, item("3.2.5.4.", "Air-assisted fuel injector")] = None
    item_3_2_5_4_1: Annotated[Paragraph, item("3.2.5.4.1.", "Description and operating pressure of air-assist")] = None
    item_3_2_5_5: Annotated[YesNo, item("3.2.5.5.", "Cold start system")] = None
    item_3_2_5_5_1: Annotated[Paragraph, item("3.2.5.5.1.", "Description of cold start system")] = None
    item_3_2_5_6: Annotated[YesNo, item("3.2.5.6.", "Auxiliary starting aid")] = None
    item_3_2_5_7: Annotated[YesNo, item("3.2.5.7.", "CI injection specific")] = None
    item_3_2_5_7_1: Annotated[Text, item("3.2.5.7.1.", "Static injection timing")] = None
    item_3_2_5_7_2: Annotated[Text, item("3.2.5.7.2.", "Injection advance curve")] = None


class GaseousFuellingItems(Model):
    item_3_2_6_1: Annotated[
        Paragraph, item("3.2.6.1.", "Brief description and schematic drawing of gaseous fuelling system(s)")
    ] = None
    item_3_2_6_2_1: Annotated[Text, item("3.2.6.2.1.", "Type-approval number according to UN Regulation No 67")] = None


class AirInductionItems(Model):
    item_3_2_7_1: Annotated[
        Paragraph,
        item("3.2.7.1.", "Brief description and schematic drawing of gaseous intake air-flow and induction system"),
    ] = None
    item_3_2_7_2: Annotated[
        Paragraph,
        item(
            "3.2.7.2.",
            "Intake manifold description and working principle (e.g. fixed length/variable length/swirl "
            "valves) (include detailed drawings and/or photos)",
        ),
    ] = None
    item_3_2_7_2_1: Annotated[
        Paragraph,
        item(
            "3.2.7.2.1.",
            "Description and drawings of inlet pipes and their accessories (plenum chamber, heating device "
            "with control strategy, additional air intakes, etc.)",
        ),
    ] = None
    item_3_2_7_3: Annotated[YesNo, item("3.2.7.3.", "Intake air pressure charger")] = None
    item_3_2_7_3_1: Annotated[
        Paragraph,
        item("3.2.7.3.1.", "Brief description and schematic drawing of the intake air-pressure charger system"),
    ] = None
    item_3_2_7_3_2: Annotated[Paragraph, item("3.2.7.3.2.", "Working and control principles")] = None
    item_3_2_7_3_3: Annotated[Text, item("3.2.7.3.3.", "Type(s) (turbo or supercharger, other)")] = None
    item_3_2_7_3_4: Annotated[
        Text,
        item(
            "3.2.7.3.4.",
            "Maximum intake air-charge pressure and flow-rate at maximum torque and power",
            "kPa and g/s, or a map.",
        ),
    ] = None
    item_3_2_7_4: Annotated[YesNo, item("3.2.7.4.", "Waste gate")] = None
    item_3_2_7_5: Annotated[YesNo, item("3.2.7.5.", "Intercooler")] = None
    item_3_2_7_5_1: Annotated[Text, item("3.2.7.5.1.", "Type", "Intercooler: air-air/air-water/other.")] = None
    item_3_2_7_5_2_kpa: Annotated[
        Number,
        item(
            "3.2.7.5.2.",
            "Intake depression at rated engine speed and at 100% load (compression ignition engines only)",
            unit="kPa",
            ge=-1000,
            le=1000,
        ),
    ] = None
    item_3_2_7_6: Annotated[Text, item("3.2.7.6.", "Air filter (drawings, photographs)")] = None
    item_3_2_7_7: Annotated[Paragraph, item("3.2.7.7.", "Intake air-silencer description (drawings, photographs)")] = (
        None
    )
    item_3_2_7_7_1: Annotated[Paragraph, item("3.2.7.7.1.", "Working principle")] = None


class AirMeteringItems(Model):
    item_3_2_8_1: Annotated[
        Paragraph, item("3.2.8.1.", "Brief description and schematic drawing of air-mass metering and control system")
    ] = None
    item_3_2_8_2: Annotated[YesNo, item("3.2.8.2.", "Mechanical throttle body")] = None
    item_3_2_8_3: Annotated[YesNo, item("3.2.8.3.", "Electronic throttle control (ETC)")] = None
    item_3_2_8_3_1: Annotated[Text, item("3.2.8.3.1.", "Schematic drawing of electronic throttle control")] = None
    item_3_2_8_3_1_2: Annotated[
        Paragraph,
        item(
            "3.2.8.3.1.2.",
            "Description of ETC hardware redundancies regarding sensors/actuators/electric "
            "power/ground/control electronics",
        ),
    ] = None


class SparkItems(Model):
    item_3_2_9_1: Annotated[
        Paragraph, item("3.2.9.1.", "Brief description and schematic drawing of spark delivery and control system")
    ] = None
    item_3_2_9_1_1: Annotated[Paragraph, item("3.2.9.1.1.", "Working principle")] = None
    item_3_2_9_1_2: Annotated[Text, item("3.2.9.1.2.", "Ignition advance curve or map at wide open throttle")] = None
    item_3_2_9_1_3: Annotated[
        Text, item("3.2.9.1.3.", "Static ignition timing", "Degrees before TDC at maximum torque and power.")
    ] = None
    item_3_2_9_2: Annotated[YesNo, item("3.2.9.2.", "Ion sense capability")] = None
    item_3_2_9_3_1_mm: Annotated[
        Number, item("3.2.9.3.1.", "Gap setting", "Spark plugs.", unit="mm", ge=0, le=10000)
    ] = None
    item_3_2_9_4_1: Annotated[Paragraph, item("3.2.9.4.1.", "Working principle", "Ignition coil(s).")] = None
    item_3_2_9_4_2: Annotated[
        Text, item("3.2.9.4.2.", "Dwell angle and timing at wide open throttle", "Ignition coil(s).")
    ] = None
