"""One verdict from several rules that count their tests apart."""

from collections.abc import Mapping

from calc.verdict import Stage, Verdict


def jointly(verdicts: Mapping[str, Verdict]) -> Verdict:
    """Testing goes on until each rule has ended, and one is enough to reject. A key, unless empty, titles its rule."""
    each = [_titled(title, verdict) for title, verdict in verdicts.items()]
    common = {"stages": [x for v in each for x in v.stages], "notes": [x for v in each for x in v.notes]}
    if rejected := [verdict for verdict in each if verdict.outcome == "rejected"]:
        return min(rejected, key=lambda verdict: verdict.tests_used).model_copy(update=common)
    waiting = [verdict for verdict in each if verdict.outcome == "another_test"]
    values = {name: x for verdict in each for name, x in (verdict.approval_values or {}).items()}
    said = {verdict.next_step for verdict in verdicts.values()}
    return Verdict(
        outcome="another_test" if waiting else "complete",
        tests_used=max(verdict.tests_used for verdict in each),
        next_step=said.pop() if len(said) == 1 else " ".join(verdict.next_step for verdict in waiting or each),
        approval_values=values if values and not waiting else None,
        next_test=[bound for verdict in waiting for bound in verdict.next_test],
    ).model_copy(update=common)


def unless_missed(verdict: Verdict, demands: Mapping[int, Stage], why: str) -> Verdict:
    """`demands` are by the number of their test. One that a counted test misses rejects the vehicle."""
    stages = list(verdict.stages)
    for count, stage in demands.items():
        if count <= verdict.tests_used:
            stages.append(stage)
            if not stage.met:
                sentence = f"The vehicle is rejected: in test {count}, {why}."
                return Verdict(outcome="rejected", tests_used=count, stages=stages, next_step=sentence)
    return verdict.model_copy(update={"stages": stages})


def _titled(title: str, verdict: Verdict) -> Verdict:
    if not title:
        return verdict
    return verdict.model_copy(
        update={
            "next_step": f"{title}. {verdict.next_step}",
            "notes": [f"{title}. {note}" for note in verdict.notes],
            "stages": [stage.model_copy(update={"title": f"{title}. {stage.title}"}) for stage in verdict.stages],
            "next_test": [x.model_copy(update={"purpose": f"{x.purpose} ({title})"}) for x in verdict.next_test],
        }
    )
