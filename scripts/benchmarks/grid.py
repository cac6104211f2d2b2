"""The kinds of work that are timed.

In a command, `{KIND:N}` stands for so many generated nets, as a `reservoir`, as `jsonl` or `pnml` text, or `planted`
with patterns; or for the `closed` patterns at 10% of that reservoir. `{out}` is a path that does not exist yet.
"""

MINE = [
    "mine {reservoir:100000} --min-support 10% --count",
    "mine {reservoir:1000000} --min-support 10% --count",
    "mine {reservoir:1000000} --min-support 3% --closed --count",
    "mine {reservoir:1000000} --min-support 1% --closed --count",
    "mine {reservoir:100000} --min-support 3% --count",
    "mine {reservoir:20000} --min-support 3% --maximal --count",
    "mine {reservoir:100000} --min-support 10% --labels none --max-size 6 --count",
    "mine {planted:1000000} --min-support 10% --count",
]

_COMMANDS = [
    "info NETS",
    "labels NETS -o /dev/null",
    "pack NETS -o {out}",
    "convert NETS --format jsonl -o /dev/null",
    "mine NETS --min-support 10% --closed --format jsonl -o /dev/null",
    "mine NETS --min-support 10% --closed --where --format jsonl -o /dev/null",
    "search {closed:1000000} NETS --format jsonl -o /dev/null",
    "summarize NETS -o /dev/null",
]
COMMANDS = [
    *(command.replace("NETS", f"{{{kind}:1000000}}") for command in _COMMANDS for kind in ("reservoir", "jsonl")),
    "pack {pnml:50000} -o {out}",
]

SCALE = [
    "mine {reservoir:1000000} --min-support 10% --count --threads 1",
    "mine {reservoir:1000000} --min-support 10% --count --threads 64 --max-memory 600M",
    "mine {reservoir:10000000} --min-support 10% --count",
]

LIMITS = [
    "mine {reservoir:22000} --min-support 0.2% --closed --time-limit 2 --count",
    "mine {reservoir:22000} --min-support 0.2% --closed --time-limit 8 --count",
    "mine {reservoir:22000} --min-support 0.2% --time-limit 8 --count",
]

GROUPS = {"mine": MINE, "commands": COMMANDS, "scale": SCALE, "limits": LIMITS}
