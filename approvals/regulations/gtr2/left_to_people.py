"""The duties in UN GTR No. 2 that the application does not judge."""

from approvals.regulations.requirements import LeftToPeople
from calc.texts import GTR2

_AT_THE_BENCH = "Only those at the test can see it. A second person verifies each test."
_EQUIPMENT = "It concerns the laboratory's equipment, which the authority assesses for the designation."
_CALIBRATION = "Only the dates of calibration are checked. A lapse is flagged, and the test stays valid."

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
            "Annex 1, 3.1.1, 3.4.2.4, 3.4.2.5 and 3.4.3.1; Annex 4, Appendix 7, 1.2 and 1.3.1",
            "At each test the rollers are dry, fan and thermometer are in place, and no exhaust leaks or condenses",
            _AT_THE_BENCH,
        ),
        (
            "Annex 1, 3.4.2, 3.4.3, 3.4.6.1.1 and 3.4.7; Annex 4, Appendices 6 and 7",
            "Dynamometer, fan, sampler, weighing room and instruments have the design and accuracy stated",
            _EQUIPMENT,
        ),
        (
            "Annex 1, 3.4.3.10.1.2, 3.4.3.10.1.3.2 and 3.4.3.10.1.3.3",
            "Particulates are sampled at the flow and temperature stated, and a clogged filter voids the test",
            "A filter's weights and volumes can be entered, but no record of its flow or temperature.",
        ),
        (
            "Annex 1, 3.4.3.10.1.3.4",
            "Filters are kept and weighed in the climate stated, and leave it at most an hour before the test",
            "A weighing's temperature only corrects for buoyancy, and is not held to 22 ± 2 °C. The rest is not asked.",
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
            "Annex 1, 3.4.6 and 3.4.6.2.1",
            "The dynamometer and instruments are described, and the table is used with care for an unusual vehicle",
            "No description is required. The table is open to every vehicle.",
        ),
        (
            "Annex 1, 4.1.1.2",
            "A run that only prepares the vehicle, or serves another test, does not count for the limits",
            "The laboratory chooses which runs it enters.",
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
            "Annex 1, 4.2.2.2, 4.2.2.2.5, 4.2.2.2.6.1 and 4.2.2.3.2.1",
            "The dynamometer is warm, is verified at once and as stated, and keeps its setting for the tests",
            "The worksheet has the times, but not how they were taken. A test's recorded inertia is not compared.",
        ),
        (
            "Annex 1, 4.2.2.2.1, 4.2.2.2.5.3 and 4.2.2.2.5.4",
            "The dynamometer measures its friction, or sets its load, by itself",
            "Only the coast-downs that verify the setting are judged.",
        ),
        (
            "Annex 1, 4.2.2.2.5.1, 4.2.2.2.6.1 and 4.2.2.3.1",
            "The speeds of a setting include the reference speed, and for the table are evenly spaced",
            "Uneven steps or a missing reference speed only get a note. A target from the road needs one speed.",
        ),
        (
            "Annex 1, 4.2.2.4, 4.2.3 and 5.1.1.2; Annex 2, 3.8; Annex 4, Appendix 6, 2 and 3, and Appendix 7, 2 and 3",
            "Dynamometer, analysers, balance and sampler are calibrated, with the gases stated",
            f"{_CALIBRATION} Type I also has its analyser drift and reference filters judged.",
        ),
        (
            "Annex 1, 4.2.3.1, Table A1/5, and 4.2.3.4",
            "Each check of an analyser is repeated in time, and converter, cutter and FID pass theirs",
            "The laboratory sets each due date itself. The cutter's efficiency and the response factor are only used.",
        ),
        (
            "Annex 1, 4.2.3.5.1 and 4.2.3.5.2",
            "The authority sees traceable certificates for flow meter and microbalance, at most 12 months old",
            "No certificate is asked for, and a calibration may be entered as holding for longer.",
        ),
        (
            "Annex 1, 4.2.3.5.3",
            "Reference filters are weighed, averaged and replaced in time, and decide by their majority",
            "Only their largest change is entered and held to 5 µg, so no stray filter is allowed for.",
        ),
        (
            "Annex 1, 4.2.4",
            "The tank is half filled, the cycles are driven, the soak starts in time, and any coolant is measured",
            "The laboratory confirms preconditioning with a yes. The coolant is judged only if it is entered.",
        ),
        ("Annex 1, 4.2.5, 4.2.6.2 and 4.2.7", "The engine is started, restarted and driven as stated", _AT_THE_BENCH),
        (
            "Annex 1, 4.2.6.1",
            "A vehicle with several modes is tested in the worst, as agreed with the authority",
            "The data sheets do not describe modes. Attach the agreement.",
        ),
        (
            "Annex 1, 5.1.1.3",
            "The distance of each part comes from the roller's revolutions",
            "It is entered in km. The revolutions and the roller's size are not asked for.",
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
            "Annex 2, 3.6, 7.2.1 and 7.2.2",
            "The engine is warm for Type II, and a diesel's exhaust is purged",
            "Oil temperature or driving time is judged where it ended the warm-up. The rest is the laboratory's word.",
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
            "Annex 2, 7.3.4 and 8.1",
            "The free accelerations that count are consecutive, and only a stray reading is left out",
            "The laboratory omits such readings before it enters the rest. The last three are averaged.",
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
            "Annex 4, Appendix 3, 1.1, 1.3, 1.4, 3 and 4",
            "Changes from production are reported, the test mass is weighed, and lamps and batteries are as stated",
            "A test's conditions ask for none of these. The table's inertia follows the mass on the data sheet.",
        ),
        (
            "Annex 4, Appendix 5, 1.1, 1.3, 2.1, 2.2 and 3",
            "For a coast-down, the rider's clothes and position, the road and the vehicle are as stated",
            "Only the rider's mass and height, the slope, the weather and the times are entered and judged.",
        ),
        (
            "Annex 4, Appendix 5, 5.1 to 5.5, 5.9 and 5.10",
            "Each coast-down starts alike, runs without brakes, and has the clutch as it will be on the dynamometer",
            "Only those on the road can see it. The number of pairs and their statistical accuracy are judged.",
        ),
        (
            "Annex 4, Appendix 5, 6.2.2",
            "A temperature factor other than 0.006 rests on measurements of the vehicle and its tyres",
            "It is taken as entered.",
        ),
        (
            "Annex 4, Appendix 6, 1.2.5 and 4",
            "The dynamometer's real inertia is near its class, and a simulated one keeps its tolerances in each test",
            "Neither a measured inertia nor a record of the simulation is asked for.",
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
