"""The section on reading SAP-SAM's CSV, with its generated input."""

import csv
import json
import os
import random
import sys
import uuid
from pathlib import Path
from typing import Any

from benchmarks.measure import Command, Measurement, ratio, table, took, with_heap
from benchmarks.setting import Setting

Shape = dict[str, Any]

SIZES = [300_000_000, 3_000_000_000]
DISTINCT_MODELS = 500
COLUMNS = ["Revision ID", "Model ID", "Datetime", "Model JSON", "Description", "Name", "Type", "Namespace"]
BPMN, EPC = (f"http://b3mn.org/stencilset/{name}#" for name in ("bpmn2.0", "epc"))
BPMN_SHARE = 0.6
WORDS = ["check", "approve", "send", "order", "invoice", "archive", "offer", "claim", "ship", "goods"]
# The editor saves every property of a shape, though nearly all are empty.
UNUSED_PROPERTIES = {f"{word}{kind}": "" for word in WORDS for kind in ("ref", "type", "color", "unit", "state")}
# What a script has to do before it can start to translate.
PARSE_IN_PYTHON = """
import csv, json, sys
csv.field_size_limit(1 << 30)
for row in csv.DictReader(open(sys.argv[1], newline="")):
    if "bpmn2.0#" in row["Namespace"]:
        json.loads(row["Model JSON"])
"""


def signavio(setting: Setting) -> None:
    """reading 0.3 and 3 GB of CSV like SAP-SAM's, against parsing it in Python"""
    threads = setting.threads
    row = table(
        "Signavio models in CSV", "size", "1 thread", f"{threads} threads", "rate", "Python, parsing only", "ratio"
    )
    for size in SIZES:
        path = write_table(setting.folder / f"signavio-{size}.csv", size)
        one, many, python = setting.in_turns(
            setting.own("convert", path, "-o", os.devnull, threads=1),
            setting.own("convert", path, "-o", os.devnull),
            Command([sys.executable, "-c", PARSE_IN_PYTHON, path], 1, setting.peer_runs),
        )
        row(f"{size / 1e9:g} GB", with_heap(one), with_heap(many), rate(size, many), took(python), ratio(python, many))


def rate(size: int, result: Measurement | None) -> str:
    return f"{size / 1e6 / result.seconds:,.0f} MB/s" if result and not result.failure else took(result)


def write_table(path: Path, size: int) -> Path:
    """Rows of BPMN and of another notation, up to `size` bytes, unless the file is there."""
    if path.exists():
        return path
    dice = random.Random(1)
    namespaces = [BPMN if dice.random() < BPMN_SHARE else EPC for _ in range(DISTINCT_MODELS)]
    models = [(json.dumps(model(dice, namespace), separators=(",", ":")), namespace) for namespace in namespaces]
    partial = path.with_suffix(".partial")
    with partial.open("w", newline="") as out:
        rows = csv.writer(out)
        written = rows.writerow(COLUMNS)
        while written < size:
            text, namespace = dice.choice(models)
            revision, identifier = (f"{dice.getrandbits(128):032x}" for _ in range(2))
            cells = [revision, identifier, "2020-02-02 20:20:20", text, 'A "draft",\nnot final', "Order", "", namespace]
            written += rows.writerow(cells)
    return partial.rename(path)


def model(dice: random.Random, namespace: str) -> Shape:
    """A sequence of tasks and of gateways with two branches. Other notations get the same shapes."""
    shapes: list[Shape] = []

    def add(stencil: str, *sources: Shape, name: str = "") -> Shape:
        x, y = dice.uniform(0, 2000), dice.uniform(0, 800)
        shape: Shape = {
            "resourceId": f"sid-{uuid.UUID(int=dice.getrandbits(128))}",
            "properties": {"name": name, "conditiontype": "None", **UNUSED_PROPERTIES},
            "stencil": {"id": stencil},
            "childShapes": [],
            "outgoing": [],
            "bounds": {"lowerRight": {"x": x + 100, "y": y + 80}, "upperLeft": {"x": x, "y": y}},
            "dockers": [],
        }
        shapes.append(shape)
        for source in sources:
            flow = add("SequenceFlow")
            source["outgoing"].append({"resourceId": flow["resourceId"]})
            flow["target"] = {"resourceId": shape["resourceId"]}
            flow["outgoing"].append(flow["target"])
        return shape

    def task(source: Shape) -> Shape:
        return add("Task", source, name=" ".join(dice.sample(WORDS, 2)))

    last = add("StartNoneEvent")
    for _ in range(dice.randint(2, 14)):
        if dice.random() < 0.7:
            last = task(last)
        else:
            gateway = dice.choice(["Exclusive_Databased_Gateway", "ParallelGateway"])
            split = add(gateway, last)
            last = add(gateway, task(split), task(split))
    add("EndNoneEvent", last)
    return {
        "resourceId": "canvas",
        "stencil": {"id": "BPMNDiagram"},
        "childShapes": shapes,
        "stencilset": {"namespace": namespace},
    }
