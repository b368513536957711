"""The information document of a two-wheeler (Annex 4, Appendix 9), without the items that the data sheets hold."""

from typing import Annotated

from approvals.regulations.gtr2.information.exhaust import EmissionControlItems, ExhaustItems
from approvals.regulations.gtr2.information.general import (
    ConstructionItems,
    DimensionsItems,
    FamilyItems,
    ProductionItems,
    UnitsItems,
    VehicleItems,
)
from approvals.regulations.gtr2.information.mixture import (
    AirInductionItems,
    AirMeteringItems,
    FuelDeliveryItems,
    FuelItems,
    FuelMeteringItems,
    GaseousFuellingItems,
    SparkItems,
)
from approvals.regulations.gtr2.information.powertrain import (
    CoolingItems,
    DriveTrainItems,
    ElectricalItems,
    EngineItems,
    LubricationItems,
    ManufacturerItems,
    OtherEnginesItems,
)
from approvals.text import titled
from calc.schema import Model


class InformationDocument(Model):
    vehicle: Annotated[VehicleItems | None, titled("0.A. General information concerning vehicles")] = None
    units: Annotated[UnitsItems | None, titled("0.B. Systems, components or separate technical units")] = None
    production: Annotated[ProductionItems | None, titled("0.C. Conformity of production")] = None
    construction: Annotated[ConstructionItems | None, titled("1. General construction characteristics")] = None
    dimensions: Annotated[DimensionsItems | None, titled("2. Masses and dimensions")] = None
    manufacturer: Annotated[ManufacturerItems | None, titled("3.1. Manufacturer of the propulsion unit")] = None
    engine: Annotated[EngineItems | None, titled("3.2.1. Specific engine information")] = None
    fuel: Annotated[FuelItems | None, titled("3.2.3. Fuel")] = None
    fuel_delivery: Annotated[FuelDeliveryItems | None, titled("3.2.4. Fuel pressure delivery and control")] = None
    fuel_metering: Annotated[FuelMeteringItems | None, titled("3.2.5. Fuel mass metering and control")] = None
    gaseous_fuelling: Annotated[GaseousFuellingItems | None, titled("3.2.6. Gaseous fuelling system and control")] = (
        None
    )
    air_induction: Annotated[AirInductionItems | None, titled("3.2.7. Air-induction system")] = None
    air_metering: Annotated[AirMeteringItems | None, titled("3.2.8. Air-mass metering and control")] = None
    spark: Annotated[SparkItems | None, titled("3.2.9. Spark delivery system and control")] = None
    cooling: Annotated[CoolingItems | None, titled("3.2.10. Powertrain cooling system and control")] = None
    lubrication: Annotated[LubricationItems | None, titled("3.2.11. Powertrain lubrication system and control")] = None
    exhaust: Annotated[ExhaustItems | None, titled("3.2.12. Exhaust system and control")] = None
    electrical: Annotated[ElectricalItems | None, titled("3.2.13. Other electrical systems and control")] = None
    other_engines: Annotated[
        OtherEnginesItems | None, titled("3.3. Other engines, electric motors or combinations")
    ] = None
    drive_train: Annotated[DriveTrainItems | None, titled("3.4. Drive-train and control")] = None
    emission_control: Annotated[EmissionControlItems | None, titled("4.1. Tailpipe emission-control system")] = None
    family: Annotated[FamilyItems | None, titled("5. Vehicle propulsion family")] = None
