"""Which nets a summary's report calls copies."""

import csv
import json

from playwright.sync_api import expect

STEPS = list("abcdefghij")


def saved_table(page):
    page.get_by_role("tab", name="Nets").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save CSV").click()
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        return {row.pop("net"): row for row in csv.DictReader(file)}


def test_copies_stand_out_among_the_nets(report, chains):
    page = report("summarize", chains({"first": STEPS, "copy": STEPS, "longer": [*STEPS, "k"], "stranger": ["x", "y"]}))
    page.get_by_role("tab", name="Nets").click()
    rows = [row.locator("td").all_text_contents() for row in page.locator("#net-rows tr").all()]
    assert rows == [
        ["copy", "10", "1", "100%", "first equal", "100%"],
        ["first", "10", "1", "100%", "copy equal", "100%"],
        ["longer", "11", "1", "91%", "copy near copy", "91%"],
        ["stranger", "2", "0", "0%", "", ""],
    ]
    page.get_by_label("Net name").fill("LONG")
    page.locator("#net-rows").get_by_role("button", name="longer").click()
    expect(page.locator(".closest .link")).to_have_text(["copy", "first"])
    page.locator(".closest .link").last.click()
    expect(page.locator("#viewer-title")).to_have_text("first")


def test_a_copy_with_one_change_names_its_original(report, chains):
    nets = {
        "original": STEPS,
        "renamed": list("abXdefghij"),
        "added": list("abcdeYfghij"),
        "removed": list("abcdefgij"),
        "another": list("abcdefzyxw"),
    }
    table = saved_table(report("summarize", chains(nets)))
    found = {name: (table[name]["most_alike"], table[name]["likeness"]) for name in ("renamed", "added", "removed")}
    # Of 21 and 21, 21 and 23, and 21 and 19 nodes, 18, 20 and 18 have a counterpart.
    assert found == {"renamed": ("original", "0.8571"), "added": ("original", "0.909"), "removed": ("original", "0.9")}
    assert {row["equal"] for row in table.values()} == {"false"}


def test_nets_of_the_same_nodes_are_equal_only_if_they_join_them_alike(report, chains, tmp_path):
    path = chains({"one": list("axbxcxd"), "rearranged": list("axcxbxd"), "reversed": list("axbxcxd")})
    nets = [json.loads(line) for line in path.read_text().splitlines()]
    for key in ("places", "transitions", "arcs"):
        nets[2][key].reverse()
    path.write_text("\n".join(map(json.dumps, nets)))
    page = report("summarize", path)
    table = saved_table(page)
    assert {name: (row["most_alike"], row["equal"]) for name, row in table.items()} == {
        "one": ("reversed", "true"),
        "reversed": ("one", "true"),
        "rearranged": ("one", "false"),
    }
    expect(page.locator("#net-rows tr").last).to_contain_text("near copy>99%")


def test_equality_follows_the_label_options(report, chains):
    table = saved_table(report("summarize", chains({"one": ["a"], "two": ["A"], "three": ["b"]}), "--ignore-case"))
    assert {name: row["equal_nets"] for name, row in table.items()} == {"one": "1", "two": "1", "three": "0"}


def test_copies_are_found_among_the_nets_that_are_not_listed(report, chains):
    nets = {f"net {n:04}": [f"step {n}"] for n in range(5000)} | {f"unlisted {n}": ["step 7"] for n in range(8)}
    table = saved_table(report("summarize", chains(nets)))
    assert len(table) == 5000
    copied = {name: (row["most_alike"], row["equal_nets"]) for name, row in table.items() if row["equal"] == "true"}
    assert copied == {"net 0007": ("unlisted 0", "8")}


def test_names_in_the_saved_table_stay_text(report, chains):
    table = saved_table(report("summarize", chains({"=1+1": ["a"], 'a, "b"': ["a"]})))
    assert {name: row["most_alike"] for name, row in table.items()} == {"'=1+1": 'a, "b"', 'a, "b"': "'=1+1"}
