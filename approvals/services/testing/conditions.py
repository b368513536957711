"""The form for a test's conditions, in which each that is judged says its limit and its clause."""

from dataclasses import replace

from approvals.fields import Node
from approvals.regulations.trials import Trial
from calc.checks import RECORDED
from calc.texts import apart

# The fields whose check has another label, under some regulation.
_CHECKED_AS = {
    "bag_delay_min": "Time to bag analysis",
    "analyser_drift_pct": "Analyser drift",
    "filter_change_ug": "Change of the reference filters",
    "current_rate_hz": "Logging rate of the battery current",
    "to_mains_min": "Time to the mains",
    "transfer_min": "Time away from 14 °C",
    "preconditioned": "Preconditioning cycles driven",
    "daytime_lamps": "Daytime running lamps on",
    "petrol_start_s": "Time on petrol at the start",
    "hot_soak_min": "Pause between cycles",
    "trace_kept": "Driven trace, as the laboratory judged it",
}
# Their difference is judged, so its limit is not theirs.
_COMPARED = dict.fromkeys(("oil_c", "room_c"), "Engine oil against the soak area")


def form_of(trial: Trial) -> Node:
    checks = {check.label: check for check in trial.condition_checks({})}

    def explained(node: Node) -> Node:
        labels = (node.title, _CHECKED_AS.get(node.name), _COMPARED.get(node.name))
        if (check := next((checks[label] for label in labels if label in checks), None)) is None:
            return node
        clause = apart(check.clause)[0]
        if node.choices or check.limit == RECORDED or check.label == _COMPARED.get(node.name):
            return replace(node, needed=True, hint=node.hint or f"{clause}.")
        return replace(node, needed=True, hint=f"{node.hint} Must be {check.limit} ({clause}).".strip())

    return trial.conditions_form().mapped(explained)
