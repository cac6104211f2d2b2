"""The generated inputs. Each is made unless the folder already has it."""

import json
import random
import subprocess
import tempfile
from pathlib import Path

GENERATE = "--transitions 20 --fixed-transitions --degree 8 --transition-labels 26 --place-labels 26 --seed 1"
PLANT = "--patterns 10 --transitions 5 --degree 8 --min-support 10% --seed 2"


def write_molecules(path: Path, graphs: int) -> None:
    """Graphs like molecules: few labels, low degrees, some rings, and families that share a large core."""
    dice = random.Random(1)

    def grow(atoms: list[int], bonds: dict[tuple[int, int], int], more: int) -> None:
        for _ in range(more):
            free = [atom for atom in range(len(atoms)) if sum(atom in bond for bond in bonds) < 3]
            anchor = dice.choice(free[-6:])
            ring = 5 if dice.random() < 0.1 else 0
            for step in range(ring or 1):
                bonds[len(atoms) - 1 if step else anchor, len(atoms)] = 2 if ring else dice.choice([0, 0, 0, 1])
                atoms.append(dice.choice([0, 0, 0, 0, 0, 1, 1, 2, 3]))
            if ring:
                bonds[anchor, len(atoms) - 1] = 2

    cores: list[tuple[list[int], dict[tuple[int, int], int]]] = [([0], {}) for _ in range(6)]
    for core in cores:
        while len(core[0]) < 22:
            grow(*core, 1)
    with path.open("w") as out:
        for index in range(graphs):
            core = dice.choice(cores)
            atoms, bonds = list(core[0]), dict(core[1])
            grow(atoms, bonds, dice.randint(2, 12))
            out.write(f"t # {index}\n")
            out.writelines(f"v {atom} {label}\n" for atom, label in enumerate(atoms))
            out.writelines(f"e {a} {b} {label}\n" for (a, b), label in bonds.items())


def planted(pspan: str | Path, nets: int, folder: Path) -> Path:
    """The planted reservoir of so many nets, made unless `folder` already has it."""
    reservoir = folder / f"planted-{nets}"
    if not reservoir.exists():
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            hosts, truth = f"{scratch}/hosts", f"{scratch}/truth.jsonl"
            subprocess.run([pspan, "generate", f"--nets={nets}", *GENERATE.split(), "-o", hosts], check=True)
            subprocess.run([pspan, "plant", hosts, *PLANT.split(), "--truth", truth, "-o", reservoir], check=True)
    return reservoir


def process_nets(pspan: Path, nets: int, seed: int, folder: Path, extension: str = "") -> Path:
    path = folder / f"process-{nets}-seed-{seed}{extension}"
    if not path.exists():
        subprocess.run(
            [pspan, "generate", "--model=process", f"--nets={nets}", f"--seed={seed}", "-o", path], check=True
        )
    return path


def near_copies(pspan: Path, folder: Path) -> Path:
    """The largest of a thousand process nets and two copies, each in another order and with three labels changed."""
    dice = random.Random(1)
    line = max(process_nets(pspan, 1000, 1, folder, ".jsonl").read_text().splitlines(), key=len)
    copies = [json.loads(line) | {"name": f"copy-{number}"} for number in range(3)]
    for copy in copies[1:]:
        for nodes in (copy["places"], copy["transitions"]):
            dice.shuffle(nodes)
        for transition in copy["transitions"][:3]:
            transition["label"] = f"changed in {copy['name']}"
    path = folder / "near-copies.jsonl"
    path.write_text("".join(json.dumps(copy) + "\n" for copy in copies))
    return path


def silent_trees(pspan: Path, copies: int, folder: Path) -> Path:
    """A reservoir of copies of one random tree of 60 silent steps."""
    path, dice = folder / f"trees-{copies}", random.Random(1)
    if not path.exists():
        steps = range(1, 61)
        arcs = [(f"p{dice.randrange(step)}", f"t{step}") for step in steps]
        net = {
            "places": [{"id": f"p{place}"} for place in range(61)],
            "transitions": [{"id": f"t{step}"} for step in steps],
            "arcs": [{"source": a, "target": b} for a, b in arcs + [(f"t{step}", f"p{step}") for step in steps]],
        }
        lines = "".join(json.dumps({"name": f"tree-{copy}", **net}) + "\n" for copy in range(copies))
        subprocess.run([pspan, "pack", "-", "-o", path, "--quiet"], input=lines, text=True, check=True)
    return path


def new_nets(pspan: Path, nets: int, folder: Path) -> Path:
    """Process nets whose names no generated reservoir has."""
    path = folder / "new.jsonl"
    path.write_text(process_nets(pspan, nets, 3, folder, ".jsonl").read_text().replace('"process-', '"new-'))
    return path


def typed_labels(count: int, folder: Path) -> Path:
    """Nets with so many distinct labels of made-up words. About a third are another spelling of an earlier one."""
    dice = random.Random(1)
    syllables = [consonant + vowel for consonant in "bdfgklmnprstv" for vowel in "aeiou"]
    words = ["".join(dice.choices(syllables, k=dice.randint(2, 5))) for _ in range(count // 5 + 10)]
    labels: set[str] = set()
    while len(labels) < count:
        first, *rest = dice.choices(words, k=dice.randint(2, 4))
        others = [[first.title(), *rest], [*rest, first + "s"], [first, "the", *rest], [first[:2] + first[3:], *rest]]
        labels.update(" ".join(spelling) for spelling in [[first, *rest], *dice.sample(others, dice.randint(0, 1))])
    listed = sorted(labels)[:count]
    dice.shuffle(listed)
    path = folder / f"labels-{count}.jsonl"
    with path.open("w") as out:
        for start in range(0, count, 20):
            transitions = [{"id": f"t{at}", "label": label} for at, label in enumerate(listed[start : start + 20])]
            print(json.dumps({"name": f"net-{start}", "places": [], "transitions": transitions, "arcs": []}), file=out)
    return path
