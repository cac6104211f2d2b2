"""Ids for the nodes of other libraries' objects."""


def claim_id(wanted: str, taken: set[str]) -> str:
    """`wanted`, with `#` and a number if it is empty or taken. It is then taken too."""
    unique = f"{wanted}#{len(taken)}" if not wanted or wanted in taken else wanted
    while unique in taken:
        unique += "'"
    taken.add(unique)
    return unique


def unique_ids(wanted: list[str]) -> list[str]:
    """What `claim_id` makes of each in turn."""
    if all(wanted) and len(set(wanted)) == len(wanted):
        return wanted
    taken: set[str] = set()
    return [claim_id(one, taken) for one in wanted]
