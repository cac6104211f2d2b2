"""How often a summary's report names the original of a copied BPMN diagram.

Usage: python3 scripts/benchmarks/copies.py FOLDER [--binary PATH] [--seed S]

Twenty diagrams of ten tasks or more are copied with their elements shuffled: as they are, or with one task renamed,
added or removed. Each kind of copy is summarized together with the whole folder.
"""

import argparse
import json
import random
import re
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

COPIES = 20
LEAST_TASKS = 10
MODEL = "{http://www.omg.org/spec/BPMN/20100524/MODEL}"


class Step(NamedTuple):
    """A task with one flow in and one out."""

    process: Element
    task: Element
    flow_in: Element
    flow_out: Element


def is_task(element: Element) -> bool:
    return element.tag.startswith(MODEL) and element.tag.lower().endswith("task")


def steps_of(root: Element) -> Iterator[Step]:
    for process in root.iter(f"{MODEL}process"):
        for task in filter(is_task, process):
            flows = process.findall(f"{MODEL}sequenceFlow")
            ins, outs = (
                [flow for flow in flows if flow.get(end) == task.get("id")] for end in ("targetRef", "sourceRef")
            )
            if len(ins) == len(outs) == 1:
                yield Step(process, task, ins[0], outs[0])


def rename(step: Step) -> None:
    step.task.set("name", "Something else")


def add(step: Step) -> None:
    ElementTree.SubElement(step.process, f"{MODEL}task", id="added", name="Something else")
    flow = {"id": "added-flow", "sourceRef": step.task.attrib["id"], "targetRef": "added"}
    ElementTree.SubElement(step.process, f"{MODEL}sequenceFlow", flow)
    step.flow_out.set("sourceRef", "added")


def remove(step: Step) -> None:
    step.flow_in.set("targetRef", step.flow_out.attrib["targetRef"])
    step.process.remove(step.task)
    step.process.remove(step.flow_out)


EDITS: dict[str, Callable[[Step], None]] = {"exact": lambda _: None, "renamed": rename, "added": add, "removed": remove}


def is_large(path: Path) -> bool:
    root = ElementTree.parse(path).getroot()
    return sum(map(is_task, root.iter())) >= LEAST_TASKS and any(True for _ in steps_of(root))


def write_copy(original: Path, edit: Callable[[Step], None], copy: Path, chance: random.Random) -> None:
    root = ElementTree.parse(original).getroot()
    edit(chance.choice(list(steps_of(root))))
    for process in root.findall(f"{MODEL}process"):
        process[:] = chance.sample(list(process), len(process))
    copy.write_bytes(ElementTree.tostring(root))


def nets_in(report: Path) -> dict[str, Any]:
    lines = re.findall(r'id="net-facts">(.*?)</script>', report.read_text(), re.DOTALL)[0].splitlines()
    return {net["name"]: net for net in map(json.loads, lines)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--binary", default="target/release/pspan")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    chance = random.Random(arguments.seed)
    large = list(filter(is_large, sorted(arguments.folder.rglob("*.bpmn"))))

    print("| Copy | Names its original | Marked equal | Least likeness |\n|---|---|---|---|")
    for kind, edit in EDITS.items():
        with tempfile.TemporaryDirectory() as folder:
            originals = {Path(folder, f"{at}.bpmn"): path for at, path in enumerate(chance.sample(large, COPIES))}
            for copy, original in originals.items():
                write_copy(original, edit, copy, chance)
            report = Path(folder, "report.html")
            subprocess.run([arguments.binary, "summarize", arguments.folder, folder, "-q", "-o", report], check=True)
            nets = nets_in(report)
        copies = [(nets[str(copy)], str(original)) for copy, original in originals.items()]
        named = sum(net["closest"][0][0] == original for net, original in copies)
        equal = sum(net["copies"] > 0 for net, _ in copies)
        least = min(net["closest"][0][1] for net, _ in copies)
        print(f"| {kind} | {named} of {COPIES} | {equal} | {least:.0%} |")


if __name__ == "__main__":
    main()
