"""The duties in UN GTR No. 2 that the application does not judge."""

from approvals.regulations.requirements import LeftToPeople
from calc.texts import GTR2

_AT_THE_BENCH = "Only those at the test can see it. A second person verifies each test."
_EQUIPMENT = "It concerns the laboratory's equipment, which the authority assesses for the designation."
_CALIBRATION = "Only the due dates of the cell and its instruments are checked, and not how they were calibrated."

LEFT_TO_PEOPLE = tuple(
    LeftToPeople(GTR2(clause), duty, reason)
    for clause, duty, reason in (
        (
            "3.6; 7.1",
            "A Contracting Party chooses its limits, and whether to exclude class 0",
            "The authority chooses the limits in its rule set. No setting excludes class 0; Table 7 has no row for it.",
        ),
        (
            "4.25 and 4.26",
            "Net power and maximum speed are measured by the methods named",
            "The manufacturer declares both. The methods are in another text.",
        ),
        (
            "5.1; Annex 1, 2.1; Annex 3, 2.1",
            "The vehicle is built to comply in normal use, over its useful life",
            "The text has no test for it. Its fixed deterioration factors are applied.",
        ),
        (
            "5.2",
            "No defeat strategy is used, unless it is declared to the authority's satisfaction",
            "It takes an engineer's assessment of the control strategies.",
        ),
        (
            "7.3, Table 7, note 1",
            "The vehicle meets the evaporative norm that it names",
            "The text has no evaporative test. Only the tighter limit for THC + NOx is applied.",
        ),
        (
            "Annex 1, 3.4.2, 3.4.3, 3.4.6.1.1 and 3.4.7; Annex 4, Appendices 6 and 7",
            "Dynamometer, fan, sampler, weighing room and instruments have the design and accuracy stated",
            _EQUIPMENT,
        ),
        (
            "Annex 1, 3.4.4.2.2, 3.4.4.2.3 and 4.2.6.3",
            "The throttle is fully open where the vehicle cannot follow the cycle; a short deceleration is made up",
            "The trace is judged against its tolerances. What the driver did beyond them needs a person's review.",
        ),
        (
            "Annex 1, 3.4.5; Annex 4, Appendix 13",
            "The gears are used as prescribed",
            "A manual gearbox gets its schedule if the sheet has its data. The gears driven are not compared with it.",
        ),
        (
            "Annex 1, 4.2.1.3 and 4.2.2.1",
            "Emission controls work, fittings are supplied, and tyres and vehicle are prepared",
            _AT_THE_BENCH,
        ),
        (
            "Annex 1, 4.2.1.4 and 4.2.1.5",
            "Backgrounds are measured",
            "They are subtracted where bags and filters are entered. Masses per km are taken as the laboratory's.",
        ),
        (
            "Annex 1, 4.2.2.2.1, 4.2.2.2.5.3 and 4.2.2.2.5.4",
            "The dynamometer measures its friction, or sets its load, by itself",
            "Only the coast-downs that verify the setting are judged.",
        ),
        (
            "Annex 1, 4.2.2.4, 4.2.3 and 5.1.1.2; Annex 2, 3.8",
            "Dynamometer, analysers, balance and sampler are calibrated, with the gases stated",
            f"{_CALIBRATION} Type I also has its analyser drift and reference filters judged.",
        ),
        (
            "Annex 1, 4.2.4",
            "The tank is filled and the cycles of preconditioning are driven; any coolant's temperature is taken",
            "The laboratory confirms preconditioning with a yes. The coolant is judged only if it is entered.",
        ),
        ("Annex 1, 4.2.5, 4.2.6.2 and 4.2.7", "The engine is started, restarted and driven as stated", _AT_THE_BENCH),
        (
            "Annex 1, 4.2.6.1",
            "A vehicle with several modes is tested in the worst, as agreed with the authority",
            "The data sheets do not describe modes. Attach the agreement.",
        ),
        (
            "Annex 1, 6.1",
            "Each test has its records",
            "They may be attached. Of their fields, only the driver's mass and the tyre pressure are required.",
        ),
        (
            "Annex 2, 3.1, 3.2, 3.4, 3.5, 3.7, 4.2, 7.1, 7.2.3, 7.2.4 and 7.3.1 to 7.3.3",
            "For Type II the vehicle is inspected, has the fuel of Type I, and is run and sampled as stated",
            f"{_AT_THE_BENCH} A Type II test names no fuel batch.",
        ),
        (
            "Annex 2, 2.1, 6.1 and 8.1",
            "A Type II report or declaration shows that the regional limits are kept",
            "The text sets no limits. Where Type II is an item, the officer reads it.",
        ),
        (
            "Annex 2, 3.9",
            "A vehicle with a stop-start system has a service mode",
            "It is shown on the vehicle and in its manual.",
        ),
        (
            "Annex 2, 4.3.1.2 and 4.3.1.3",
            "O₂ or lambda is measured unless the fuel system is exempt",
            "The manufacturer says on the data sheet whether it is measured.",
        ),
        (
            "Annex 3, 2.3.2 and 2.3.3",
            "Further tests are run on the same vehicle",
            "A campaign has one VIN. Which vehicle stood on the dynamometer is for the laboratory to confirm.",
        ),
        (
            "Annex 3, 3.1 and 3.3.2",
            "The authority is told of each modification, and says which new requirements are relevant",
            "Only the modifications that the manufacturer enters can be judged.",
        ),
        (
            "Annex 3, Appendix 1, 1.3",
            "Auxiliaries are as in normal use, the right tyre is chosen, and the report names the lubricants",
            "The data sheets list no tyre sizes, and the lubricant is an optional field.",
        ),
        (
            "Annex 4, Appendix 2",
            "The reference fuel meets the rest of its table, such as distillation and aromatics",
            "Only density, octane or cetane, vapour pressure, viscosity, sulphur and biofuel share can be entered.",
        ),
        (
            "Annex 4, Appendix 3",
            "The test vehicle is as in production, and is adjusted, loaded and shod as its maker says",
            "It needs an inspection. The distance run in is judged, and the tyre pressure must be recorded.",
        ),
        (
            "Annex 4, Appendix 5, 1.1, 1.3, 2.1, 2.2 and 3",
            "For a coast-down, the rider's clothes and position, the road and the vehicle are as stated",
            "Only the rider's mass and height, the slope, the weather and the times are entered and judged.",
        ),
        (
            "Annex 4, Appendix 8, 2",
            "A member is identical to the parent in each criterion that has no tolerance",
            "The manufacturer states it for each member, and the authority's decision on the parent shows that.",
        ),
        (
            "Annex 4, Appendix 9",
            "The information document has every item that applies",
            "Most items are free text or name a drawing, so the officer judges whether it is complete.",
        ),
    )
)
