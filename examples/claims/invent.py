"""Writes the sample beside this file: invented ways to settle a claim, and whether each is mostly late."""

import json
import math
import random
from pathlib import Path

Step = tuple[str, list[str], list[str]]
"""A label, the places before it and the places after it."""


def process(dice: random.Random) -> tuple[list[Step], bool]:
    """Only two of its traits bear on the outcome: checks in a row, and a way back from the review."""
    in_a_row, sends_back = dice.random() < 0.5, dice.random() < 0.4
    steps: list[Step] = [(dice.choice(["Take call", "Read letter", "Open web form"]), ["start"], ["new"])]
    if dice.random() < 0.5:
        steps.append(("Ask for documents", ["new"], ["new"]))
    if in_a_row:
        steps.append(("Register claim", ["new"], ["a"]))
        steps += [("Check policy", ["a"], ["b"]), ("Assess damage", ["b"], ["c"]), ("Draft decision", ["c"], ["draft"])]
    else:
        steps.append(("Register claim", ["new"], ["a", "b"]))
        steps += [("Check policy", ["a"], ["c"]), ("Assess damage", ["b"], ["d"])]
        steps.append(("Draft decision", ["c", "d"], ["draft"]))
    steps.append(("Review decision", ["draft"], ["reviewed"]))
    if sends_back:
        steps.append(("Send back", ["reviewed"], ["draft"]))
    steps.append((dice.choice(["Pay claim", "Order repair"]), ["reviewed"], ["settled"]))
    if dice.random() < 0.6:
        steps.append(("Reject claim", ["reviewed"], ["settled"]))
    steps.append((dice.choice(["Archive file", "Send survey", "Notify broker"]), ["settled"], ["end"]))
    log_odds = -3 + 3 * in_a_row + 4 * sends_back
    return steps, dice.random() < 1 / (1 + math.exp(-log_odds))


def net(name: str, steps: list[Step]) -> str:
    places = dict.fromkeys(place for _, before, after in steps for place in before + after)
    arcs = [(place, f"t{at}") for at, (_, before, _) in enumerate(steps) for place in before]
    arcs += [(f"t{at}", place) for at, (_, _, after) in enumerate(steps) for place in after]
    fields = {
        "name": name,
        "places": [{"id": place} for place in places],
        "transitions": [{"id": f"t{at}", "label": label} for at, (label, _, _) in enumerate(steps)],
        "arcs": [{"source": source, "target": target} for source, target in arcs],
    }
    return json.dumps(fields, separators=(",", ":"))


def main() -> None:
    dice, folder = random.Random(1), Path(__file__).parent
    for part, numbers in {"train": range(1, 81), "test": range(81, 121)}.items():
        offices = [(f"office-{number:03}", *process(dice)) for number in numbers]
        (folder / f"{part}.jsonl").write_text("".join(net(name, steps) + "\n" for name, steps, _ in offices))
        rows = [f"{name},{'late' if is_late else 'on time'}\n" for name, _, is_late in offices]
        (folder / f"{part}.csv").write_text("net,group\n" + "".join(rows))


if __name__ == "__main__":
    main()
