"""The report of a comparison."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect


@pytest.fixture
def page(report, chains, tmp_path):
    """Most late nets wait and many then remind; most timely ones check. Both groups end alike."""
    late = [["wait", "remind"]] * 20 + [["wait"]] * 10 + [["check"]] * 2 + [[]] * 8
    timely = [["wait"]] * 3 + [["check"]] * 25 + [[]] * 2
    groups = {"late": late, "<i>timely": timely}
    nets = {
        f"{group} {n:02}": [*steps, f"own {group} {n}"] for group in groups for n, steps in enumerate(groups[group])
    }
    table = tmp_path / "groups.csv"
    table.write_text("net,group\n" + "".join(f"{name},{name.split()[0]}\n" for name in nets))
    return report("compare", chains(nets), "--groups", table)


def titles(page):
    return page.locator("article h2")


def test_each_finding_has_a_bar_for_each_group(page):
    expect(page.locator("h1")).to_have_text("“late” against “<i>timely”")
    expect(page.locator("#totals")).to_contain_text("significant")
    expect(page.locator("i")).to_have_count(0)
    card = page.locator("article", has_text="wait")
    expect(card.locator(".support")).to_have_text("typical of late")
    expect(card.locator(".bar")).to_have_text(["late30 of 40 (75%)", "<i>timely3 of 30 (10%)"])
    filled, tracks = (
        [one.bounding_box()["width"] for one in card.locator(part).all()] for part in (".track *", ".track")
    )
    assert [part / whole for part, whole in zip(filled, tracks, strict=True)] == pytest.approx([0.75, 0.1], abs=0.01)


def test_one_side_can_be_shown(page):
    page.get_by_label("Typical of").select_option(label="<i>timely")
    expect(page.locator("article svg")).to_have_text(["check"])


def test_a_bar_leads_to_the_nets_of_its_group(page):
    card = page.locator("article", has_text="wait")
    card.get_by_text("3 of 30").click()
    expect(card.locator("td:first-child")).to_have_text([f"<i>timely 0{n}" for n in range(3)])
    card.get_by_role("button", name="timely 01").click()
    expect(page.locator("dialog .tag")).to_have_count(1)
    page.keyboard.press("Escape")
    card.get_by_text("30 of 40").click()
    expect(card.locator(".group.side-0 td:first-child")).to_have_count(30)


def test_a_finding_that_contains_a_better_one_is_folded_under_it(page):
    expect(titles(page)).to_have_text(["#1", "#2"])
    expect(page.locator("#tally")).to_have_text("2 of 3 patterns, with 1 variant folded")
    page.get_by_role("button", name="1 variant").click()
    expect(page.locator("article svg")).to_have_text(["wait", "waitremind"])
    page.get_by_role("button", name="Show all patterns").click()
    page.get_by_label("Label, net, number or id").fill("remind")
    expect(titles(page)).to_have_text(["#3"])
    page.get_by_role("button", name="Clear").click()
    page.get_by_label("Fold variants").uncheck()
    expect(titles(page)).to_have_text(["#1", "#2", "#3"])


def test_the_chart_sets_share_against_share_and_a_point_leads_to_its_finding(page):
    even = page.locator("#shares .even").evaluate(
        "line => ['x', 'y', 'width', 'height'].map(key => line.getBBox()[key])"
    )
    left, top, width, height = even
    points = page.locator("#shares circle").evaluate_all(
        "all => all.map(one => [one.cx, one.cy].map(at => at.baseVal.value))"
    )
    shares = sorted((round((x - left) / width, 2), round(1 - (y - top) / height, 2)) for x, y in points)
    assert shares == [(0.05, 0.83), (0.5, 0), (0.75, 0.1)]
    page.locator("#shares .variant").click()
    expect(titles(page)).to_have_text(["#3"])


def test_nothing_sticks_out_of_a_narrow_window(page):
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_comparison_without_findings_says_so(report, chains):
    page = report("compare", chains({"a": ["x"]}, stem="first"), chains({"b": ["y"]}, stem="second"))
    expect(page.locator("#totals")).to_contain_text("too small")
    expect(page.locator("#list")).to_have_text("There is no pattern to show.")


def test_a_finding_is_cut_from_a_diagram_of_the_group_that_it_is_typical_of(report, tmp_path):
    for group, name in [("first", "refund"), ("second", "online-order")]:
        (tmp_path / group).mkdir()
        for number in range(8):
            shutil.copy(Path(__file__).parents[2] / f"examples/bpmn/{name}.bpmn", tmp_path / group / f"{number}.bpmn")
    page = report("compare", tmp_path / "first", tmp_path / "second")
    expect(page.locator("article:has(.support.side-0) .source")).to_have_text("As drawn in first/0.bpmn")
    expect(page.locator("article:has(.support.side-1) .source")).to_have_text("As drawn in second/0.bpmn")
    expect(page.locator("article .diagram")).to_have_count(2)


def test_long_names_of_groups_are_shown_where_they_differ(report, chains):
    stem = "exports-of-the-claims-department-{}-reviewed-and-approved"
    sides = [
        chains({f"{step}{n}": [step] for n in range(8)}, stem.format(year)) for step, year in [("a", 2023), ("b", 2024)]
    ]
    page = report("compare", *sides)
    names = page.locator("article").first.locator(".bar > :first-child").all_text_contents()
    assert [name[:5] for name in names] == ["…2023", "…2024"]
    assert sorted(text[:16] for text in page.locator(".support").all_text_contents()) == [
        "typical of …2023",
        "typical of …2024",
    ]
