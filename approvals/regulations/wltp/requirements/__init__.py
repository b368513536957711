"""What a first approval under the WLTP needs, and the duties that the application does not judge."""

from approvals.regulations.wltp.requirements import _campaigns, _examined, _gas_family, _items, _left, _vehicle

REQUIREMENTS = (
    *_vehicle.REQUIREMENTS,
    *_campaigns.REQUIREMENTS,
    *_gas_family.REQUIREMENTS,
    *_items.REQUIREMENTS,
    *_examined.REQUIREMENTS,
)
LEFT_TO_PEOPLE = _left.DUTIES
