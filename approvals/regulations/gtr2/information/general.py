"""The vehicle as a whole: items 0 to 2, and 5."""

from typing import Annotated

from approvals.regulations.gtr2.information.items import Number, Paragraph, Text, item
from calc.schema import Model


class VehicleItems(Model):
    item_0_5_1: Annotated[Text, item("0.5.1.", "Location of the manufacturer's statutory plate")] = None
    item_0_5_2: Annotated[Text, item("0.5.2.", "Method of attachment", "Statutory plate.")] = None
    item_0_5_3: Annotated[
        Text, item("0.5.3.", "Photographs and/or drawings of the statutory plate (completed example with dimensions)")
    ] = None
    item_0_6: Annotated[Text, item("0.6.", "Location of the vehicle identification number")] = None
    item_0_6_1: Annotated[
        Text,
        item(
            "0.6.1.",
            "Photographs and/or drawings of the locations of the vehicle identification number (completed "
            "example with dimensions)",
        ),
    ] = None
    item_0_6_1_1: Annotated[Text, item("0.6.1.1.", "The serial number of the type begins with")] = None


class UnitsItems(Model):
    item_0_7: Annotated[Text, item("0.7.", "Make(s) (trade name(s) of manufacturer)")] = None
    item_0_8: Annotated[Text, item("0.8.", "Type")] = None
    item_0_8_1: Annotated[Text, item("0.8.1.", "Commercial name(s) (if available)")] = None
    item_0_8_2: Annotated[Text, item("0.8.2.", "Type-approval number(s) (if available)")] = None
    item_0_8_3: Annotated[Text, item("0.8.3.", "Type-approval(s) issued on (date, if available)")] = None
    item_0_9: Annotated[Paragraph, item("0.9.", "Company name and address of manufacturer")] = None
    item_0_9_1: Annotated[Paragraph, item("0.9.1.", "Name(s) and address(es) of assembly plants")] = None
    item_0_9_2: Annotated[
        Paragraph, item("0.9.2.", "Name and address of manufacturer's authorised representative, if any")
    ] = None
    item_0_10_1: Annotated[Text, item("0.10.1.", "Type", "Intended vehicle.")] = None
    item_0_10_2: Annotated[Text, item("0.10.2.", "Variant", "Intended vehicle.")] = None
    item_0_10_3: Annotated[Text, item("0.10.3.", "Version", "Intended vehicle.")] = None
    item_0_10_4: Annotated[Text, item("0.10.4.", "Commercial name(s) (if available)", "Intended vehicle.")] = None
    item_0_10_5: Annotated[
        Text, item("0.10.5.", "Category, subcategory and sub-subcategory of vehicle", "Intended vehicle.")
    ] = None
    item_0_11_1: Annotated[Text, item("0.11.1.", "Method of attachment", "Type-approval mark.")] = None
    item_0_11_2: Annotated[
        Text,
        item(
            "0.11.2.",
            "Photographs and/or drawings of the location of the type-approval mark (completed example with dimensions)",
        ),
    ] = None


class ProductionItems(Model):
    item_0_12_1: Annotated[
        Paragraph, item("0.12.1.", "Description of overall quality-assurance management systems")
    ] = None


class ConstructionItems(Model):
    item_1_1: Annotated[Text, item("1.1.", "Photographs and/or drawings of a representative vehicle")] = None
    item_1_2: Annotated[Text, item("1.2.", "Scale drawing of the whole vehicle")] = None
    item_1_3: Annotated[Text, item("1.3.", "Number of axles and wheels")] = None
    item_1_3_1: Annotated[Text, item("1.3.1.", "Axles with twinned wheels")] = None
    item_1_3_2: Annotated[Text, item("1.3.2.", "Powered axles")] = None
    item_1_4: Annotated[Text, item("1.4.", "Chassis (if any) (overall drawing)")] = None
    item_1_5: Annotated[Text, item("1.5.", "Position and arrangement of the propulsion unit(s)")] = None
    item_1_6: Annotated[
        Text,
        item(
            "1.6.",
            "Vehicle is equipped to be driven in right/left-hand traffic and in countries that use "
            "metric/metric and imperial units",
        ),
    ] = None
    item_1_7_2: Annotated[Text, item("1.7.2.", "Engine speed and A/F ratio at maximum net power")] = None
    item_1_7_3: Annotated[Text, item("1.7.3.", "Maximum net torque (Nm), with its engine speed and A/F ratio")] = None


class DimensionsItems(Model):
    item_2_1_1_1: Annotated[Text, item("2.1.1.1.", "Distribution of the unladen mass between the axles (kg)")] = None
    item_2_1_2_kg: Annotated[Number, item("2.1.2.", "Actual mass", unit="kg", ge=0, le=5000)] = None
    item_2_1_8_kg: Annotated[Number, item("2.1.8.", "Mass of the optional equipment", unit="kg", ge=0, le=5000)] = None
    item_2_1_9_kg: Annotated[Number, item("2.1.9.", "Mass of the superstructure", unit="kg", ge=0, le=5000)] = None
    item_2_1_10_kg: Annotated[Number, item("2.1.10.", "Mass of the propulsion battery", unit="kg", ge=0, le=5000)] = (
        None
    )
    item_2_1_11_kg: Annotated[
        Number,
        item(
            "2.1.11.",
            "Mass of the gaseous fuel system as well as storage tanks for gaseous fuel",
            unit="kg",
            ge=0,
            le=5000,
        ),
    ] = None
    item_2_1_12_kg: Annotated[
        Number, item("2.1.12.", "Mass of the storage tanks to store compressed air", unit="kg", ge=0, le=5000)
    ] = None
    item_2_2_1_mm: Annotated[Number, item("2.2.1.", "Length", unit="mm", ge=0, le=10000)] = None
    item_2_2_2_mm: Annotated[Number, item("2.2.2.", "Width", unit="mm", ge=0, le=10000)] = None
    item_2_2_3_mm: Annotated[Number, item("2.2.3.", "Height", unit="mm", ge=0, le=10000)] = None
    item_2_2_4_mm: Annotated[Number, item("2.2.4.", "Wheelbase", unit="mm", ge=0, le=10000)] = None
    item_2_2_4_1_mm: Annotated[Number, item("2.2.4.1.", "Wheelbase sidecar", unit="mm", ge=0, le=10000)] = None
    item_2_2_5_1_mm: Annotated[Number, item("2.2.5.1.", "Track width front", unit="mm", ge=0, le=10000)] = None
    item_2_2_5_2_mm: Annotated[Number, item("2.2.5.2.", "Track width rear", unit="mm", ge=0, le=10000)] = None


class FamilyItems(Model):
    item_5_1: Annotated[Paragraph, item("5.1.", "Classification criteria of Appendix 8 that are not given above")] = (
        None
    )
