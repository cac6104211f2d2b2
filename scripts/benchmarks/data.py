"""The generated inputs. Each is made unless the folder already has it."""

import random
import subprocess
import tempfile
from pathlib import Path

GENERATE = "--transitions 20 --fixed-transitions --degree 8 --transition-labels 26 --place-labels 26 --seed 1"
PLANT = "--patterns 10 --transitions 5 --degree 8 --min-support 10% --seed 2"


def molecules(graphs: int, folder: Path) -> Path:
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
    path = folder / "generated.gspan"
    with path.open("w") as out:
        for index in range(graphs):
            core = dice.choice(cores)
            atoms, bonds = list(core[0]), dict(core[1])
            grow(atoms, bonds, dice.randint(2, 12))
            out.write(f"t # {index}\n")
            out.writelines(f"v {atom} {label}\n" for atom, label in enumerate(atoms))
            out.writelines(f"e {a} {b} {label}\n" for (a, b), label in bonds.items())
    return path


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


def closed_patterns(pspan: Path, nets: int, folder: Path) -> Path:
    path = folder / f"closed-{nets}.jsonl"
    if not path.exists():
        reservoir = process_nets(pspan, nets, 1, folder)
        subprocess.run([pspan, "mine", reservoir, "--min-support=10%", "--closed", "-qo", path], check=True)
    return path


def generated(pspan: Path, kind: str, nets: int, folder: Path) -> Path:
    """The input that the grid calls `{kind:nets}`."""
    if kind == "planted":
        return planted(pspan, nets, folder)
    if kind == "closed":
        return closed_patterns(pspan, nets, folder)
    return process_nets(pspan, nets, 1, folder, "" if kind == "reservoir" else f".{kind}")
