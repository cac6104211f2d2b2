"""BPMN diagrams in a report: as their authors drew them, whole or cut, and the switch to the Petri net."""

import csv
import json
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

EXAMPLES = Path(__file__).parents[2] / "examples/bpmn"
ORDER = (EXAMPLES / "bulk-order.bpmn").read_text()
SHIPPING = ["Pack goods", "Receive payment", "Send invoice", "Ship goods"]


def open_net(page, name):
    page.get_by_role("tab", name="Nets").click()
    page.locator("#net-rows td:first-child").get_by_role("button", name=name).click()
    expect(page.locator("dialog svg")).to_be_visible()
    return page.locator("dialog .stage")


def names(picture, selector=".part"):
    lines = "all => all.map(text => [...text.children].map(line => line.textContent).join(' '))"
    return sorted(picture.locator(f"{selector} > text").evaluate_all(lines))


def shape(picture, id):
    return picture.locator(".part", has=picture.page.locator("title", has_text=re.compile(rf"^{id}\b")))


def test_a_diagram_has_all_its_shapes_and_names_where_the_file_puts_them(report):
    picture = open_net(report("summarize", EXAMPLES), "bulk-order")
    expect(picture.locator(".part")).to_have_count(len(re.findall("<bpmndi:BPMN(?:Shape|Edge) ", ORDER)))
    assert names(picture) == sorted(set(re.findall(' name="(.*?)"', ORDER)) - {"Bulk order"})
    assert names(picture, "[data-kind=lane]") == ["Finance", "Sales", "Warehouse"]

    tasks = ["PrepareQuote", "ConfirmOrder", "ReceivePayment"]
    written = [re.search(rf'"{id}"><dc:Bounds x="(\d+)" y="(\d+)" width="(\d+)"', ORDER).groups() for id in tasks]
    drawn = [shape(picture, id).locator(".body").evaluate("body => body.getBBox().x") for id in tasks]
    scale = drawn[0] / int(written[0][0])
    for id, numbers in zip(tasks, written, strict=True):
        body = shape(picture, id).locator(".body")
        found = [float(body.get_attribute(name)) / scale for name in ("x", "y", "width")]
        assert found == pytest.approx(list(map(int, numbers)), abs=0.1)


def test_uses_are_coloured_and_tagged_with_the_flows_and_choices_within_them(report):
    picture = open_net(report("summarize", EXAMPLES), "bulk-order")
    assert names(picture, '.part[data-group="1"]') == SHIPPING
    assert names(picture, '.part[data-group="2"]') == [
        "Approved?",
        "Request rejected",
        "Review request",
        "Send rejection",
        "no",
    ]
    expect(picture.locator('.edge[data-group="1"]')).to_have_count(6)
    assert sorted(picture.locator(".tag").all_text_contents()) == ["F1"] * 6 + ["F2"] * 3 + ["F3"] * 2


def test_uses_that_are_blocks_are_marked(report):
    page = report("summarize", EXAMPLES)
    page.get_by_label("With blocks").check()
    expect(page.locator("article h2")).to_have_text(["F1", "F3"])
    expect(page.locator("article .badge")).to_have_text(["all blocks"] * 2)
    picture = open_net(page, "bulk-order")
    assert set(picture.locator(".tag:has(.block)").all_text_contents()) == {"F1", "F3"}


def test_a_fragment_is_cut_from_its_first_use(report):
    shipping, approval = report("summarize", EXAMPLES).locator("article").all()[:2]
    expect(shipping.locator(".source")).to_have_text("As drawn in bulk-order.bpmn")
    assert names(shipping) == SHIPPING
    expect(shipping.locator(".gateway")).to_have_count(2)
    expect(shipping.locator(".edge:not(.context)")).to_have_count(6)
    assert names(approval, ".gateway") == ["Approved?"]


def test_the_switch_gives_the_petri_net_on_the_whole_page_and_back(report):
    page = report("summarize", EXAMPLES)
    picture = open_net(page, "bulk-order")
    page.locator(".key").first.click()
    page.locator("dialog").get_by_role("button", name="Petri net").click()
    expect(page.locator(".diagram")).to_have_count(0)
    expect(picture.locator("[data-transition]")).to_have_count(15)
    expect(picture.locator("[data-transition].marked:not(.faded)")).to_have_count(6)

    page.keyboard.press("Escape")
    page.get_by_role("tab", name="Fragments").click()
    expect(page.locator(".source").first).to_be_hidden()
    page.get_by_role("button", name="Diagram").click()
    expect(page.locator("article .diagram")).to_have_count(3)


@pytest.mark.parametrize("command", ["mine", "search"])
def test_a_pattern_leads_to_its_place_in_a_diagram(report, pspan, tmp_path, command):
    mine = ("mine", EXAMPLES, "--min-support", 3, "--closed", "--min-size", 6)
    pspan(*mine, "-o", tmp_path / "wanted.jsonl")
    page = report(*(mine if command == "mine" else ("search", tmp_path / "wanted.jsonl", EXAMPLES)))
    assert names(page.locator("article")) == SHIPPING
    page.get_by_text("Found in 3 nets").click()
    page.get_by_role("button", name="spare-part").click()
    expect(page.locator("dialog .tag")).to_have_count(6)
    assert names(page.locator("dialog"), ".part.marked") == SHIPPING


@pytest.mark.parametrize("kind", ["zip", "gztar"])
def test_a_file_in_an_archive_is_at_hand(report, tmp_path, kind):
    page = report("summarize", shutil.make_archive(tmp_path / "models", kind, EXAMPLES))
    expect(page.locator("article .diagram")).to_have_count(3)


@pytest.mark.parametrize(("command", "name"), [("pack", "reservoir"), ("convert", "nets.jsonl")])
def test_nets_that_only_bear_the_name_of_a_diagram_are_petri_nets(report, pspan, tmp_path, command, name):
    pspan(command, EXAMPLES, "-o", tmp_path / name)
    page = report("summarize", tmp_path / name)
    expect(page.locator("article svg")).to_have_count(3)
    expect(page.locator(".diagram")).to_have_count(0)
    expect(page.get_by_role("button", name="Petri net")).to_have_count(0)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(?s)<bpmndi:BPMNDiagram.*</bpmndi:BPMNDiagram>", ""),
        (r'width="\d+"', 'width="NaN"'),
        (r' x="\d+"', ' x="1e300"'),
    ],
)
def test_a_file_without_a_usable_layout_is_a_petri_net_and_the_next_use_is_cut(report, tmp_path, old, new):
    models = shutil.copytree(EXAMPLES, tmp_path / "models")
    (models / "bulk-order.bpmn").write_text(re.sub(old, new, ORDER))
    page = report("summarize", models)
    expect(page.locator(".source").first).to_have_text("As drawn in online-order.bpmn")
    expect(open_net(page, "bulk-order").locator("[data-transition]")).to_have_count(15)


@pytest.mark.parametrize(
    ("old", "new"), [("<bpmndi:BPMNEdge.*", ""), ("<di:waypoint .*?/>", '<di:waypoint x="0" y="0"/>')]
)
def test_flows_without_points_run_straight(report, tmp_path, old, new):
    (tmp_path / "order.bpmn").write_text(re.sub(old, new, ORDER))
    picture = open_net(report("summarize", tmp_path / "order.bpmn"), "order")
    expect(picture.locator("[data-kind=sequenceFlow]")).to_have_count(ORDER.count("<sequenceFlow"))


def test_names_in_a_diagram_stay_text(report, tmp_path):
    hostile = ORDER.replace('"Pack goods"', '"&lt;img src=x&gt;"').replace(
        'name="Sales"', 'name="&lt;/script&gt;&lt;!--"'
    )
    (tmp_path / "order.bpmn").write_text(hostile)
    page = report("summarize", tmp_path / "order.bpmn")
    assert {"<img src=x>", "</script><!--"} <= set(names(open_net(page, "order")))
    expect(page.locator("img")).to_have_count(0)


def test_a_whole_net_keeps_the_labels_of_its_file(report):
    page = report("summarize", "data", "--labels", "none")
    expect(page.locator("article").first.locator("svg")).not_to_contain_text("a")
    texts = open_net(page, "it-incident").locator("text").all_text_contents()
    assert {"Log ticket", "logged"} <= set(texts)


def signavio_model():
    """A start event and a task in a lane, whose bounds count from the pool's corner."""

    def item(id, stencil, corners, children=(), outgoing=(), **more):
        left, top, right, bottom = corners
        return {
            "resourceId": id,
            "stencil": {"id": stencil},
            "properties": {"name": id},
            "bounds": {"upperLeft": {"x": left, "y": top}, "lowerRight": {"x": right, "y": bottom}},
            "childShapes": children,
            "outgoing": [{"resourceId": next} for next in outgoing],
            **more,
        }

    steps = [
        item("Begin", "StartNoneEvent", (20, 35, 50, 65), outgoing=["go"]),
        item("Work", "Task", (200, 5, 290, 95)),
    ]
    pool = item("Firm", "Pool", (100, 200, 500, 300), [item("Desk", "Lane", (30, 0, 400, 100), steps)])
    dockers = [{"x": 15, "y": 15}, {"x": 45, "y": 45}]
    flow = item("go", "SequenceFlow", (0, 0, 1, 1), outgoing=["Work"], dockers=dockers, target={"resourceId": "Work"})
    return json.dumps(item("canvas", "BPMNDiagram", (0, 0, 600, 400), [pool, flow]))


@pytest.mark.parametrize("name", ["model.json", "models.csv"])
def test_signavio_is_drawn_too(report, tmp_path, name):
    with (tmp_path / name).open("w", newline="") as file:
        if name.endswith(".csv"):
            csv.writer(file).writerows([("Model ID", "Model JSON"), ("one", signavio_model())])
        else:
            file.write(signavio_model())
    picture = open_net(report("summarize", tmp_path / name), name)
    assert names(picture) == ["Begin", "Desk", "Firm", "Work", "go"]
    assert [shape(picture, "Work").locator(".body").get_attribute(axis) for axis in "xy"] == ["330", "205"]
    ends = re.findall(r"[\d.]+", picture.locator(".edge path").first.get_attribute("d"))
    assert list(map(float, ends)) == pytest.approx([180, 250, 330, 250], abs=0.5)


def test_a_cut_keeps_the_activity_that_a_boundary_event_or_an_implied_gateway_hangs_on(report, tmp_path):
    nodes = {
        "Work": '<task id="Work" name="Work" default="Work-Done"/>',
        "Late": '<boundaryEvent id="Late" name="Late" attachedToRef="Work"><timerEventDefinition/></boundaryEvent>',
    } | {name: f'<task id="{name}" name="{name}"/>' for name in ("Done", "Redo", "Warn")}
    ends = [("Work", "Done"), ("Work", "Redo"), ("Late", "Warn")]
    flows = [f'<sequenceFlow id="{a}-{b}" sourceRef="{a}" targetRef="{b}"/>' for a, b in ends]
    bounds = [f'<Bounds x="{200 * at}" y="{150 * (at % 2)}" width="90" height="90"/>' for at in range(len(nodes))]
    shapes = [f'<BPMNShape bpmnElement="{id}">{box}</BPMNShape>' for id, box in zip(nodes, bounds, strict=True)]
    (tmp_path / "model.bpmn").write_text(
        '<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">'
        f"<process>{''.join([*nodes.values(), *flows])}</process>"
        f"<BPMNDiagram><BPMNPlane>{''.join(shapes)}</BPMNPlane></BPMNDiagram></definitions>"
    )
    page = report("mine", tmp_path / "model.bpmn", "--min-support", 1, "--min-size", 2, "--max-size", 2)
    cuts = [(names(card, ".own"), names(card, ".context")) for card in page.locator("article").all()]
    assert sorted(cuts) == [
        (["Done"], ["Work"]),
        (["Late", "Warn"], ["Work"]),
        (["Late", "Work"], []),
        (["Redo"], ["Work"]),
        (["Work"], []),
    ]
