"""The engine, its auxiliaries and the drive-train: items 3.1, 3.2.1, 3.2.10, 3.2.11, 3.2.13, 3.3 and 3.4."""

from typing import Annotated

from approvals.regulations.gtr2.information.items import Number, Paragraph, Text, YesNo, item
from calc.schema import Model


class ManufacturerItems(Model):
    item_3_1_1_1: Annotated[Text, item("3.1.1.1.", "Manufacturer")] = None
    item_3_1_1_3: Annotated[Text, item("3.1.1.3.", "Fuel identification marking (if available)")] = None
    item_3_1_1_4: Annotated[
        Text,
        item(
            "3.1.1.4.",
            "Photographs and/or drawings of the location of the code(s) and/or type-approval numbers "
            "(completed example with dimensions)",
        ),
    ] = None


class EngineItems(Model):
    item_3_2_1_1: Annotated[Text, item("3.2.1.1.", "Number of combustion engines")] = None
    item_3_2_1_4_1: Annotated[Text, item("3.2.1.4.1.", "Number", "Cylinders.")] = None
    item_3_2_1_4_2: Annotated[Text, item("3.2.1.4.2.", "Arrangement", "Cylinders.")] = None
    item_3_2_1_4_3_mm: Annotated[Number, item("3.2.1.4.3.", "Bore", "Cylinders.", unit="mm", ge=0, le=10000)] = None
    item_3_2_1_4_4_mm: Annotated[Number, item("3.2.1.4.4.", "Stroke", "Cylinders.", unit="mm", ge=0, le=10000)] = None
    item_3_2_1_4_5: Annotated[
        Text,
        item("3.2.1.4.5.", "Number and configuration of stators in the case of rotary-piston engine", "Cylinders."),
    ] = None
    item_3_2_1_4_6_cm3: Annotated[
        Number,
        item(
            "3.2.1.4.6.",
            "Volume of combustion chambers in the case of rotary-piston engine",
            "Cylinders.",
            unit="cm³",
            ge=0,
            le=20000,
        ),
    ] = None
    item_3_2_1_4_7: Annotated[Text, item("3.2.1.4.7.", "Firing order", "Cylinders.")] = None
    item_3_2_1_6: Annotated[Text, item("3.2.1.6.", "Volumetric compression ratio")] = None
    item_3_2_1_7: Annotated[Text, item("3.2.1.7.", "Number of inlet and exhaust valves")] = None
    item_3_2_1_7_1: Annotated[
        Text, item("3.2.1.7.1.", "Number and minimum cross-sectional areas of inlet and outlet ports")
    ] = None
    item_3_2_1_7_2: Annotated[Text, item("3.2.1.7.2.", "Valve timing or equivalent data")] = None
    item_3_2_1_7_3: Annotated[
        Text,
        item(
            "3.2.1.7.3.",
            "Maximum lift of valves, angles of opening and closing, or timing details of alternative "
            "distribution systems, in relation to dead centres. For variable timing system, minimum and "
            "maximum timing",
        ),
    ] = None
    item_3_2_1_7_4: Annotated[Text, item("3.2.1.7.4.", "Reference and/or setting ranges")] = None
    item_3_2_1_8: Annotated[
        Text, item("3.2.1.8.", "Drawings of combustion chamber, cylinder head, piston, piston rings")
    ] = None
    item_3_2_1_9_rpm: Annotated[
        Number, item("3.2.1.9.", "Normal warm engine idling speed", unit="min⁻¹", ge=0, le=30000)
    ] = None
    item_3_2_1_10: Annotated[YesNo, item("3.2.1.10.", "Stop-start system")] = None


class CoolingItems(Model):
    item_3_2_10_1: Annotated[
        Paragraph,
        item("3.2.10.1.", "Brief description and schematic drawing of powertrain cooling and control system"),
    ] = None
    item_3_2_10_2: Annotated[YesNo, item("3.2.10.2.", "Cooling system: liquid")] = None
    item_3_2_10_2_1_c: Annotated[
        Number, item("3.2.10.2.1.", "Maximum temperature at outlet", unit="°C", ge=-50, le=1500)
    ] = None
    item_3_2_10_2_2: Annotated[
        Text, item("3.2.10.2.2.", "Nominal setting of the engine temperature control mechanism")
    ] = None
    item_3_2_10_2_3: Annotated[Text, item("3.2.10.2.3.", "Nature of liquid")] = None
    item_3_2_10_2_4: Annotated[YesNo, item("3.2.10.2.4.", "Circulating pump(s)")] = None
    item_3_2_10_2_4_1: Annotated[Paragraph, item("3.2.10.2.4.1.", "Characteristics", "Circulating pump(s).")] = None
    item_3_2_10_2_5: Annotated[Text, item("3.2.10.2.5.", "Drive ratio(s)")] = None
    item_3_2_10_2_6: Annotated[Paragraph, item("3.2.10.2.6.", "Description of the fan and its drive mechanism")] = None
    item_3_2_10_3: Annotated[YesNo, item("3.2.10.3.", "Air cooling")] = None
    item_3_2_10_3_1: Annotated[Text, item("3.2.10.3.1.", "Reference point")] = None
    item_3_2_10_3_2_c: Annotated[
        Number, item("3.2.10.3.2.", "Maximum temperature at reference point", unit="°C", ge=-50, le=1500)
    ] = None
    item_3_2_10_3_3: Annotated[YesNo, item("3.2.10.3.3.", "Fan")] = None
    item_3_2_10_3_3_1: Annotated[Paragraph, item("3.2.10.3.3.1.", "Characteristics", "Fan.")] = None
    item_3_2_10_3_3_2: Annotated[Text, item("3.2.10.3.3.2.", "Drive ratio(s)", "Fan.")] = None


class LubricationItems(Model):
    item_3_2_11_1: Annotated[
        Paragraph,
        item("3.2.11.1.", "Brief description and schematic drawing of powertrain lubrication and control system"),
    ] = None
    item_3_2_11_2: Annotated[
        Text,
        item(
            "3.2.11.2.",
            "Lubrication system configuration(s) (wet sump, dry sump, other, pump/injection into induction "
            "system/mixed with the fuel, etc.)",
        ),
    ] = None
    item_3_2_11_3: Annotated[Text, item("3.2.11.3.", "Location of oil reservoir (if any)")] = None
    item_3_2_11_4: Annotated[
        Text, item("3.2.11.4.", "Feed system (pump/injection into induction system/mixed with the fuel, etc.)")
    ] = None
    item_3_2_11_5: Annotated[YesNo, item("3.2.11.5.", "Lubricating pump")] = None
    item_3_2_11_6: Annotated[YesNo, item("3.2.11.6.", "Oil cooler")] = None
    item_3_2_11_6_1: Annotated[Text, item("3.2.11.6.1.", "Drawing", "Oil cooler.")] = None
    item_3_2_11_7: Annotated[Paragraph, item("3.2.11.7.", "Lubricant(s) characteristics")] = None
    item_3_2_11_8: Annotated[YesNo, item("3.2.11.8.", "Lubricant mixed with the fuel")] = None
    item_3_2_11_8_1: Annotated[Text, item("3.2.11.8.1.", "Percentage range of lubricant mixed with the fuel")] = None


class ElectricalItems(Model):
    item_3_2_13_1: Annotated[Text, item("3.2.13.1.", "Rated voltage", "V, positive/negative ground.")] = None
    item_3_2_13_2: Annotated[YesNo, item("3.2.13.2.", "Generator")] = None
    item_3_2_13_2_1_va: Annotated[Number, item("3.2.13.2.1.", "Nominal output", unit="VA", ge=0, le=100000)] = None
    item_3_2_13_3: Annotated[YesNo, item("3.2.13.3.", "Battery(ies)")] = None
    item_3_2_13_3_1: Annotated[Paragraph, item("3.2.13.3.1.", "Capacity and other characteristics, such as mass")] = (
        None
    )


class OtherEnginesItems(Model):
    item_3_3_1_1_1_c: Annotated[
        Number, item("3.3.1.1.1.", "Maximum temperature at outlet", "Liquid cooling.", unit="°C", ge=-50, le=1500)
    ] = None
    item_3_3_1_2_1: Annotated[Text, item("3.3.1.2.1.", "Reference point", "Air cooling.")] = None
    item_3_3_1_2_2_c: Annotated[
        Number,
        item("3.3.1.2.2.", "Maximum temperature at reference point", "Air cooling.", unit="°C", ge=-50, le=1500),
    ] = None
    item_3_3_2_1: Annotated[Paragraph, item("3.3.2.1.", "Description of lubrication system")] = None
    item_3_3_2_2: Annotated[Text, item("3.3.2.2.", "Location of oil reservoir (if any)")] = None
    item_3_3_2_3: Annotated[
        Text, item("3.3.2.3.", "Feed system (pump/injection into induction system/mixed with the fuel, etc.)")
    ] = None
    item_3_3_2_4: Annotated[Text, item("3.3.2.4.", "Lubricant mixed with the fuel")] = None
    item_3_3_2_4_1: Annotated[Text, item("3.3.2.4.1.", "Percentage")] = None
    item_3_3_2_5: Annotated[YesNo, item("3.3.2.5.", "Oil cooler")] = None
    item_3_3_2_5_1: Annotated[Text, item("3.3.2.5.1.", "Drawing(s)")] = None


class DriveTrainItems(Model):
    item_3_4_1: Annotated[
        Paragraph,
        item(
            "3.4.1.",
            "Brief description and schematic drawing of the vehicle drive-train and its control system (gear"
            " shift control, clutch control or any other element of drive-train)",
        ),
    ] = None
    item_3_4_2_1: Annotated[
        Paragraph, item("3.4.2.1.", "Brief description and schematic drawing of the clutch and its control system")
    ] = None
    item_3_4_3_1: Annotated[
        Paragraph, item("3.4.3.1.", "Brief description and schematic drawing of the transmission and its control")
    ] = None
    item_3_4_3_2: Annotated[Text, item("3.4.3.2.", "Drawing of the transmission")] = None
    item_3_4_3_4: Annotated[Paragraph, item("3.4.3.4.", "Description of the transmission's components")] = None
    item_3_4_3_5: Annotated[Text, item("3.4.3.5.", "Location relative to the engine")] = None
    item_3_4_3_6: Annotated[Text, item("3.4.3.6.", "Method of control")] = None
    item_3_4_4: Annotated[Paragraph, item("3.4.4.", "Internal transmission ratios and final drive ratios, by gear")] = (
        None
    )
    item_3_4_4_1: Annotated[Text, item("3.4.4.1.", "Final drive ratio")] = None
    item_3_4_4_2: Annotated[Text, item("3.4.4.2.", "Overall gear ratio in highest gear")] = None
