"""The report, as a reader uses it."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

SAMPLE = ("mine", "data", "--min-support", 4, "--closed")
COLLISIONS = (Path(__file__).parent / "collisions.js").read_text()


@pytest.fixture(scope="module")
def patterns(pspan):
    """The sample's patterns by their number in the report."""
    lines = pspan(*SAMPLE, "--where", "--format", "jsonl").splitlines()
    return dict(enumerate(map(json.loads, lines), start=1))


def listed(page):
    """The numbers of all cards, after asking for more until there are none."""
    page.evaluate("() => { const more = document.getElementById('more'); while (!more.hidden) more.click(); }")
    return [int(title.split()[0].lstrip("#")) for title in page.locator("article h2").all_text_contents()]


def test_changes_come_by_their_difference_with_both_supports(report, pspan, chains, tmp_path):
    earlier = tmp_path / "earlier.jsonl"
    pspan("mine", chains({"a": "xy", "b": "xy", "c": "z", "d": "z"}), "--min-support=2", "--closed", "-o", earlier)
    nets = chains({"a": "xy", "b": "xy", "c": "xy", "d": "z"})
    page = report("mine", nets, "--min-support=2", "--closed", "--since", earlier)
    expect(page.locator("h1")).to_have_text("2 changed patterns in 4 nets")
    expect(page.locator("article .support")).to_have_text(["support 2 → infrequent", "support 2 → 3 · 75%"])
    expect(page.locator("article summary")).to_have_text(["Still found in", "Found in 3 nets"])


def test_the_heading_gives_the_totals_and_the_settings(report, patterns):
    page = report(*SAMPLE)
    expect(page.locator("h1")).to_have_text(f"{len(patterns)} patterns in 22 nets")
    expect(page.locator("#settings")).to_contain_text("closed")
    expect(page.locator(".notice")).to_have_count(0)


def test_every_pattern_is_drawn_with_its_nodes(report, patterns):
    page = report(*SAMPLE)
    numbers = listed(page)
    assert sorted(numbers) == list(patterns)
    drawn = page.locator(".drawing").evaluate_all(
        """all => all.map(one => ["rect", "circle[r='11']"].map(shape => one.querySelectorAll(shape).length))"""
    )
    assert drawn == [[patterns[number]["size"], len(patterns[number]["places"])] for number in numbers]


@pytest.mark.parametrize(
    ("order", "key", "falling"),
    [("largest", "size", True), ("smallest", "size", False), ("frequent", "support", True), ("rare", "support", False)],
)
def test_sorting(report, patterns, order, key, falling):
    page = report(*SAMPLE)
    page.get_by_label("Sort").select_option(order)
    values = [patterns[number][key] for number in listed(page)]
    assert values == sorted((pattern[key] for pattern in patterns.values()), reverse=falling)


def test_filters_combine_and_clear(report, patterns):
    page = report(*SAMPLE)
    page.get_by_label("Label, net, number or id").fill("COMPLETENESS")
    page.get_by_label("Least size").fill("4")
    page.get_by_label("Greatest support").fill("5")
    expected = {
        number
        for number, pattern in patterns.items()
        if pattern["size"] >= 4
        and pattern["support"] <= 5
        and any(transition["label"] == "Check completeness" for transition in pattern["transitions"])
    }
    assert expected
    assert set(listed(page)) == expected
    page.get_by_label("Label, net, number or id").fill("no such label")
    expect(page.locator("#list")).to_have_text("No pattern in this report matches.")
    page.get_by_role("button", name="Clear").click()
    assert len(listed(page)) == len(patterns)


def test_the_filter_finds_a_number_and_the_name_of_a_net(report, patterns):
    page = report(*SAMPLE)
    page.get_by_label("Label, net, number or id").fill("#1")
    assert listed(page) == [1]
    held = {
        number for number, one in patterns.items() if "data/motor-claim.pnml" in (net["name"] for net in one["nets"])
    }
    for text in ("data/motor-claim.pnml", "Motor-claim", "motor-cl"):
        page.get_by_label("Label, net, number or id").fill(text)
        assert set(listed(page)) == held != set()


def test_the_chart_counts_every_pattern_and_a_cell_lists_its_own(report, patterns):
    page = report(*SAMPLE)
    cells = page.locator("#chart button").all()
    assert sum(int(cell.inner_text()) for cell in cells) == len(patterns)
    for cell in cells[:3]:
        cell.click()
        assert len(listed(page)) == int(cell.inner_text())


def test_a_pattern_names_the_nets_that_contain_it(report, patterns):
    page = report(*SAMPLE)
    pattern = patterns[listed(page)[0]]
    card = page.locator("article").first
    card.get_by_text(f"Found in {pattern['support']} nets").click()
    expect(card.locator("td:first-child")).to_have_text([net["name"] for net in pattern["nets"]])


def test_a_saved_pattern_is_the_same_pattern(report, patterns, pspan, tmp_path):
    page = report(*SAMPLE)
    pattern = patterns[listed(page)[0]]
    with page.expect_download() as download:
        page.get_by_role("button", name="Save PNML").first.click()
    download.value.save_as(tmp_path / "saved.pnml")
    found = json.loads(pspan("search", tmp_path / "saved.pnml", "data", "--format", "jsonl"))
    assert (found["id"], found["support"]) == (pattern["id"], pattern["support"])


def test_a_drawing_can_be_enlarged(report):
    page = report(*SAMPLE)
    page.get_by_role("button", name="Enlarge").first.click()
    drawing = page.locator("dialog svg")
    fitted = drawing.bounding_box()["width"]
    page.get_by_role("button", name="Zoom in").click()
    assert drawing.bounding_box()["width"] > fitted
    page.keyboard.press("Escape")
    expect(drawing).to_be_hidden()


def test_labels_touch_no_other_label_shape_or_line(report):
    page = report("convert", "data")
    assert len(listed(page)) == 22
    assert page.locator(".drawing svg").evaluate_all(COLLISIONS) == []


def test_labels_and_names_stay_text(report, chains, pspan, tmp_path):
    labels = ["</script><img src=x>", "<!--<script>", "\"a\" \\n 'b' &amp;", "@@details@@", "\x1b[31m\x00"]
    name = "</script><script>alert(1)</script>"
    nets = chains({name: labels, "other": labels})
    page = report("mine", nets, "--min-support", 2, "--closed")
    page.get_by_text("Found in 2 nets").click()
    expect(page.locator("td").get_by_text(name)).to_be_visible()
    expect(page.locator("img")).to_have_count(0)
    shown = "".join(page.locator(".drawing text").all_text_contents())
    assert shown.replace(" ", "") == "".join(labels[:-1]).replace(" ", "") + r"\u{1b}[31m\u{0}"

    with page.expect_download() as download:
        page.get_by_role("button", name="Save PNML").click()
    download.value.save_as(tmp_path / "saved.pnml")
    assert json.loads(pspan("search", tmp_path / "saved.pnml", nets, "--format", "jsonl"))["support"] == 2


def test_thousands_of_patterns_are_shown_as_needed_and_what_is_left_out_is_said(report, chains):
    page = report("mine", chains({f"net {n}": [f"step {n}"] for n in range(5200)}), "--min-support", 1)
    expect(page.locator(".notice")).to_contain_text("leaves out 200 patterns")
    expect(page.locator("#chart button")).to_have_text("5,200")
    expect(page.locator("article")).to_have_count(30)
    page.locator("article").last.scroll_into_view_if_needed()
    expect(page.locator("article")).to_have_count(60)


def test_searched_patterns_keep_their_names_and_order_even_without_support(report, chains):
    wanted = chains({"absent": ["z"], "present": ["a", "b"]}, stem="wanted")
    page = report("search", wanted, chains({"one": ["a", "b", "c"]}))
    expect(page.locator("h1")).to_have_text("1 of 2 patterns found in 1 net")
    expect(page.locator("article h2")).to_have_text(["#1 absent", "#2 present"])
    expect(page.locator(".support")).to_have_text(["support 0 · 0%", "support 1 · 100%"])


def test_a_run_without_patterns_says_so(report):
    page = report("mine", "data", "--min-support", "100%", "--min-size", 2)
    expect(page.locator("#list")).to_have_text("There is no pattern to show.")


def test_nothing_sticks_out_of_a_narrow_window(report):
    page = report(*SAMPLE)
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_containing_net_is_drawn_with_the_occurrence_marked(report, chains):
    page = report("mine", chains({"one": ["x", "a", "b", "y"], "two": ["a", "b"]}), "--min-support", 2, "--closed")
    page.get_by_text("Found in 2 nets").click()
    page.get_by_role("button", name="one", exact=True).click()
    expect(page.locator("#viewer-title")).to_have_text("#1 in one")
    expect(page.locator("dialog [data-transition]")).to_have_count(4)
    assert sorted(page.locator("dialog .marked > title").all_text_contents()) == ["t1\n#1", "t2\n#1"]
    expect(page.locator("dialog circle.marked")).to_have_count(3)


def test_a_merged_label_lists_its_spellings(report, chains):
    nets = chains({"one": ["Check order"], "two": ["Check order"], "three": ["check the order"]})
    page = report("mine", nets, "--min-support", 3, "--similar-labels")
    page.get_by_text("Spellings behind 1 label").click()
    expect(page.locator("article td + td div div")).to_have_text(["Check order (2 nets)", "check the order (1 net)"])
