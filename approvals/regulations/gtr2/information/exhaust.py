"""The exhaust system and its emission control: items 3.2.12 and 4.1."""

from typing import Annotated

from approvals.regulations.gtr2.information.items import Number, Paragraph, Text, YesNo, item
from calc.schema import Model


class ExhaustItems(Model):
    item_3_2_12_1: Annotated[
        Paragraph,
        item(
            "3.2.12.1.",
            "Brief description and schematic drawing of exhaust devices for noise and tailpipe emission control",
        ),
    ] = None
    item_3_2_12_2: Annotated[Paragraph, item("3.2.12.2.", "Description and drawing of the exhaust manifold")] = None
    item_3_2_12_3: Annotated[Paragraph, item("3.2.12.3.", "Description and detailed drawing of the exhaust device")] = (
        None
    )
    item_3_2_12_4_kpa: Annotated[
        Number,
        item(
            "3.2.12.4.",
            "Maximum permissible exhaust back-pressure at rated engine speed and at 100% load",
            unit="kPa",
            ge=-1000,
            le=1000,
        ),
    ] = None
    item_3_2_12_5: Annotated[Text, item("3.2.12.5.", "Type, marking of exhaust noise-abatement device(s)")] = None
    item_3_2_12_6: Annotated[
        Text,
        item(
            "3.2.12.6.",
            "Noise-reducing measures in the engine compartment and on the engine where relevant for external noise",
        ),
    ] = None
    item_3_2_12_7: Annotated[Text, item("3.2.12.7.", "Location of the exhaust outlet")] = None


class EmissionControlItems(Model):
    item_4_1_1: Annotated[
        Paragraph,
        item(
            "4.1.1.", "Brief description and schematic drawing of the tailpipe emission-control system and its control"
        ),
    ] = None
    item_4_1_2_1: Annotated[
        Text,
        item(
            "4.1.2.1.",
            "Configuration, number of catalytic converters and elements (information to be provided for each"
            " separate unit)",
            "Catalytic converter.",
        ),
    ] = None
    item_4_1_2_2: Annotated[
        Text,
        item(
            "4.1.2.2.",
            "Drawing with dimensions, shape and volume of the catalytic converter(s)",
            "Catalytic converter.",
        ),
    ] = None
    item_4_1_2_3: Annotated[Text, item("4.1.2.3.", "Catalytic reaction", "Catalytic converter.")] = None
    item_4_1_2_4: Annotated[Text, item("4.1.2.4.", "Total charge of precious metals", "Catalytic converter.")] = None
    item_4_1_2_5: Annotated[Text, item("4.1.2.5.", "Relative concentration", "Catalytic converter.")] = None
    item_4_1_2_6: Annotated[Text, item("4.1.2.6.", "Substrate (structure and material)", "Catalytic converter.")] = None
    item_4_1_2_7: Annotated[Text, item("4.1.2.7.", "Cell density", "Catalytic converter.")] = None
    item_4_1_2_8: Annotated[Text, item("4.1.2.8.", "Casing for the catalytic converter(s)", "Catalytic converter.")] = (
        None
    )
    item_4_1_2_9: Annotated[
        Text,
        item(
            "4.1.2.9.",
            "Location of the catalytic converter(s) (place and reference distance in the exhaust line)",
            "Catalytic converter.",
        ),
    ] = None
    item_4_1_2_10: Annotated[YesNo, item("4.1.2.10.", "Catalyst heat-shield", "Catalytic converter.")] = None
    item_4_1_2_11: Annotated[
        Paragraph,
        item(
            "4.1.2.11.",
            "Brief description and schematic drawing of the regeneration system/method of exhaust "
            "after-treatment systems and its control system",
            "Catalytic converter.",
        ),
    ] = None
    item_4_1_2_11_1: Annotated[
        Text, item("4.1.2.11.1.", "Normal operating temperature range (°C)", "Catalytic converter.")
    ] = None
    item_4_1_2_11_2: Annotated[YesNo, item("4.1.2.11.2.", "Consumable reagents", "Catalytic converter.")] = None
    item_4_1_2_11_3: Annotated[
        Paragraph,
        item(
            "4.1.2.11.3.",
            "Brief description and schematic drawing of the reagent flow (wet) system and its control system",
            "Catalytic converter.",
        ),
    ] = None
    item_4_1_2_11_4: Annotated[
        Text,
        item("4.1.2.11.4.", "Type and concentration of reagent needed for catalytic action", "Catalytic converter."),
    ] = None
    item_4_1_2_11_5: Annotated[
        Text, item("4.1.2.11.5.", "Normal operational temperature range of reagent (°C)", "Catalytic converter.")
    ] = None
    item_4_1_2_11_6: Annotated[
        Text, item("4.1.2.11.6.", "Frequency of reagent refill", "Catalytic converter: continuous/maintenance.")
    ] = None
    item_4_1_2_12: Annotated[Text, item("4.1.2.12.", "Identifying part number", "Catalytic converter.")] = None
    item_4_1_3_1: Annotated[Text, item("4.1.3.1.", "Oxygen sensor component(s) drawing(s)", "Oxygen sensor(s).")] = None
    item_4_1_3_2: Annotated[
        Text,
        item(
            "4.1.3.2.",
            "Drawing of exhaust device with oxygen sensor location(s) (dimensions relative to exhaust valves)",
            "Oxygen sensor(s).",
        ),
    ] = None
    item_4_1_3_3: Annotated[Text, item("4.1.3.3.", "Control range(s)", "Oxygen sensor(s).")] = None
    item_4_1_3_4: Annotated[Text, item("4.1.3.4.", "Identifying part number(s)", "Oxygen sensor(s).")] = None
    item_4_1_3_5: Annotated[
        Paragraph,
        item("4.1.3.5.", "Description of oxygen sensor heating system and heating strategy", "Oxygen sensor(s)."),
    ] = None
    item_4_1_3_6: Annotated[YesNo, item("4.1.3.6.", "Oxygen sensor heat shield(s)", "Oxygen sensor(s).")] = None
    item_4_1_4_1: Annotated[
        Paragraph,
        item(
            "4.1.4.1.",
            "Brief description and schematic drawing of the secondary air-injection system and its control system",
            "Secondary air-injection.",
        ),
    ] = None
    item_4_1_4_2: Annotated[
        Text, item("4.1.4.2.", "Configuration (mechanical, pulse air, air pump etc.)", "Secondary air-injection.")
    ] = None
    item_4_1_4_3: Annotated[Paragraph, item("4.1.4.3.", "Working principle", "Secondary air-injection.")] = None
    item_4_1_5_1: Annotated[
        Paragraph,
        item(
            "4.1.5.1.",
            "Brief description and schematic drawing of the EGR system (exhaust flow) and its control system",
            "EGR.",
        ),
    ] = None
    item_4_1_5_2: Annotated[Paragraph, item("4.1.5.2.", "Characteristics", "EGR.")] = None
    item_4_1_5_3: Annotated[YesNo, item("4.1.5.3.", "Water-cooled EGR system", "EGR.")] = None
    item_4_1_5_4: Annotated[YesNo, item("4.1.5.4.", "Air-cooled EGR system", "EGR.")] = None
    item_4_1_6_1: Annotated[
        Text,
        item(
            "4.1.6.1.",
            "PT component drawing with dimensions, shape and capacity of the particulate filter",
            "Particulate filter.",
        ),
    ] = None
    item_4_1_6_2: Annotated[Text, item("4.1.6.2.", "Design of the particulate filter", "Particulate filter.")] = None
    item_4_1_6_3: Annotated[
        Paragraph,
        item(
            "4.1.6.3.",
            "Brief description and schematic drawing of the particulate filter and its control system",
            "Particulate filter.",
        ),
    ] = None
    item_4_1_6_4: Annotated[
        Text, item("4.1.6.4.", "Location (reference distance in the exhaust line)", "Particulate filter.")
    ] = None
    item_4_1_6_5: Annotated[
        Paragraph, item("4.1.6.5.", "Method or system of regeneration, description and drawing", "Particulate filter.")
    ] = None
    item_4_1_6_6: Annotated[Text, item("4.1.6.6.", "Identifying part number", "Particulate filter.")] = None
    item_4_1_7_1: Annotated[Paragraph, item("4.1.7.1.", "Operation principle of lean NOx trap")] = None
    item_4_1_8_1: Annotated[Paragraph, item("4.1.8.1.", "Working principle", "Additional devices.")] = None
