"""Which nets a summary's report calls copies."""

import csv
import json

import pytest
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
        ["copy", "10", "1", "100%", "first equal", "100%", ""],
        ["first", "10", "1", "100%", "copy equal", "100%", ""],
        ["longer", "11", "1", "91%", "copy near copy", "91%", "has “k”"],
        ["stranger", "2", "0", "0%", "", "", ""],
    ]
    page.get_by_label("Net name").fill("LONG")
    page.locator("#net-rows").get_by_role("button", name="longer").click()
    expect(page.locator(".closest .link:not(.changes)")).to_have_text(["copy", "first"])
    page.locator(".closest .link:not(.changes)").last.click()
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


@pytest.mark.parametrize(
    ("copy", "here", "there", "joined"),
    [
        ("abXdefghijklmnopqrst", "X", "c", ""),
        ("abcdeYfghijklmnopqrst", "Y", "", ""),
        ("abcdefgijklmnopqrst", "", "h", ""),
        ("abcedfghijklmnopqrst", "", "", "c | e | d | f"),
        ("abXdefghijklmnoqprst", "X", "c", "o | q | p | r"),
    ],
)
def test_the_saved_table_names_the_steps_that_differ(report, chains, copy, here, there, joined):
    row = saved_table(report("summarize", chains({"original": "abcdefghijklmnopqrst", "copy": copy})))["copy"]
    assert (row["only_here"], row["only_there"], row["joined_otherwise"]) == (here, there, joined)


def test_a_near_copy_opens_beside_its_original_with_the_right_namesake_marked(report, chains):
    page = report("summarize", chains({"original": "abxcdxefxghijk", "copy": "abxcdYefxghijk"}))
    page.get_by_role("tab", name="Nets").click()
    page.get_by_role("button", name="has “Y”; lacks “x”").click()
    expect(page.locator("#stages .note")).to_have_text(["Only here: “Y”.", "Only here: “x”."])
    expect(page.locator("#stages .marked > title")).to_have_text(["t5\nonly here"] * 2)
    left, right = (stage.bounding_box() for stage in page.locator(".stage").all())
    assert left["y"] == right["y"] and left["x"] + left["width"] <= right["x"]
    page.reload()
    expect(page.locator("#viewer-title")).to_have_text("copy beside original")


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


def claim(ids="", names=("yes", "no"), conditions=("", ""), lanes=("Clerk", "Bank"), kind="userTask", merge=False):
    """A choice between paying and refusing, without a layout. `merge` draws the gateway that joins the branches."""
    join = "join" if merge else "end"
    flows = [
        ("start", "ask", "", ""),
        ("ask", "pay", names[0], conditions[0]),
        ("ask", "refuse", names[1], conditions[1]),
    ]
    flows += [("pay", join, "", ""), ("refuse", join, "", ""), *[("join", "end", "", "")] * merge]
    lines = [
        f'<laneSet><lane id="l1" name="{lanes[0]}"><flowNodeRef>{ids}refuse</flowNodeRef></lane>',
        f'<lane id="l2" name="{lanes[1]}"><flowNodeRef>{ids}pay</flowNodeRef></lane></laneSet>',
        f'<startEvent id="{ids}start"/><exclusiveGateway id="{ids}ask" name="Covered?"/><endEvent id="{ids}end"/>',
        f'<{kind} id="{ids}pay" name="Pay"/><task id="{ids}refuse" name="Refuse"/>',
        f'<exclusiveGateway id="{ids}join"/>' * merge,
    ]
    for number, (source, target, name, condition) in enumerate(flows):
        inner = condition and f"<conditionExpression>{condition}</conditionExpression>"
        ends = f'sourceRef="{ids}{source}" targetRef="{ids}{target}"'
        lines.append(f'<sequenceFlow id="f{number}" name="{name}" {ends}>{inner}</sequenceFlow>')
    process = f'<process id="p">{"".join(lines)}</process>'
    return f'<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">{process}</definitions>'


def signavio_claim(names=("yes", "no"), lanes=("Clerk", "Bank")):
    def shape(id, stencil, name="", to=(), children=(), **properties):
        outgoing = [{"resourceId": other} for other in to]
        described = {"stencil": {"id": stencil}, "properties": {"name": name, **properties}}
        return {"resourceId": id, **described, "outgoing": outgoing, "childShapes": list(children)}

    flows = [("ask", ""), ("pay", names[0]), ("refuse", names[1]), ("end", ""), ("end", "")]
    shapes = [
        shape("l1", "Lane", lanes[0], children=[shape("refuse", "Task", "Refuse", ["f4"])]),
        shape("l2", "Lane", lanes[1], children=[shape("pay", "Task", "Pay", ["f3"], tasktype="User")]),
        shape("start", "StartNoneEvent", to=["f0"]),
        shape("ask", "Exclusive_Databased_Gateway", "Covered?", ["f1", "f2"]),
        shape("end", "EndNoneEvent"),
        *(shape(f"f{number}", "SequenceFlow", name, [target]) for number, (target, name) in enumerate(flows)),
    ]
    return json.dumps(shape("canvas", "BPMNDiagram", children=shapes))


@pytest.fixture
def models(tmp_path):
    def write(*texts):
        (folder := tmp_path / "models").mkdir()
        for number, text in enumerate(texts):
            (folder / f"{number}.{'json' if text.startswith('{') else 'bpmn'}").write_text(text)
        return folder

    return write


@pytest.mark.parametrize(
    ("first", "second", "differs_in"),
    [
        (claim(), claim(ids="x", merge=True), ""),
        (claim(), signavio_claim(), ""),
        (claim(), claim(names=("no", "yes")), "flow names"),
        (claim(conditions=("big", "small")), claim(conditions=("small", "big")), "flow names"),
        (claim(), claim().replace("Covered?", "Expired?"), "flow names"),
        (claim(), claim(lanes=("Bank", "Clerk"), kind="serviceTask"), "lanes | task types"),
        (signavio_claim(), signavio_claim(("no", "yes"), ("Bank", "Clerk")), "flow names | lanes"),
    ],
    ids=["redrawn", "other format", "names", "conditions", "question", "lanes and types", "signavio"],
)
def test_diagrams_of_equal_nets_are_equal_only_if_their_details_are(report, models, first, second, differs_in):
    page = report("summarize", models(first, second))
    rows = [(row["likeness"], row["equal"], row["differs_in"]) for row in saved_table(page).values()]
    assert rows == [("1", "false" if differs_in else "true", differs_in)] * 2
    badge = f"other {differs_in.replace(' |', ',')}" if differs_in else "equal"
    expect(page.locator("#net-rows .badge")).to_have_text([badge] * 2)


def test_a_true_copy_is_named_before_many_that_differ(report, models):
    folder = models(*[claim()] * 7, *[claim(names=("no", "yes"))] * 2)
    row = saved_table(report("summarize", folder))[f"{folder}/8.bpmn"]
    assert (row["most_alike"], row["equal_nets"]) == (f"{folder}/7.bpmn", "1")


def test_the_report_says_what_it_has_not_compared(report, pspan, models, tmp_path):
    pspan("pack", models(claim(), claim(names=("no", "yes"))), "-o", tmp_path / "packed")
    page = report("summarize", tmp_path / "packed")
    assert {row["differs_in"] for row in saved_table(page).values()} == {"not compared"}
    expect(page.locator("#about-equal")).to_be_visible()
