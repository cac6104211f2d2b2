"""The report on a phone, on paper and in the dark."""

import json
import re

from playwright.sync_api import expect

# Notes what lies on the page as it is printed.
WATCH_PRINT = (
    "selector => addEventListener('beforeprint', () => window.printed = document.querySelectorAll(selector).length)"
)


def sheets(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4")))


def test_a_phone_gives_a_diagram_most_of_its_screen(report):
    page = report("summarize", "examples/bpmn")
    page.set_viewport_size({"width": 375, "height": 667})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.get_by_role("tab", name="Nets").click()
    page.locator("#net-rows .link").first.click()
    expect(page.locator(".stage .diagram")).to_be_visible()
    assert page.locator(".stage").bounding_box()["height"] > 333
    assert page.locator(".stage svg").evaluate("svg => svg.clientWidth / svg.viewBox.baseVal.width") >= 0.49
    for name in ("Petri net", "Zoom in", "Fit", "Close"):
        expect(page.locator("dialog").get_by_role("button", name=name)).to_be_in_viewport(ratio=1)


def test_print_has_every_card_and_every_net(report, chains):
    page = report("summarize", chains({f"net {n}": [f"{step}{n // 3}" for step in "abc"] for n in range(210)}))
    expect(page.locator("article")).to_have_count(30)
    page.evaluate(WATCH_PRINT, "article")
    assert sheets(page) > 5 and page.evaluate("printed") == 70
    page.get_by_role("tab", name="Nets").click()
    page.evaluate(WATCH_PRINT, "#net-rows tr")
    assert sheets(page) > 2 and page.evaluate("printed") == 210


def test_a_drawing_taller_than_a_sheet_is_printed_on_one(report, tmp_path):
    steps = [{"id": f"t{n}", "label": f"step {n}"} for n in range(60)]
    fan = {
        "places": [{"id": "p"}],
        "transitions": steps,
        "arcs": [{"source": "p", "target": step["id"]} for step in steps],
    }
    (tmp_path / "fans.jsonl").write_text(f"{json.dumps(fan)}\n" * 3)
    page = report("convert", tmp_path / "fans.jsonl")
    assert page.locator(".drawing svg").first.bounding_box()["height"] > 1200
    # The heading may need a sheet of its own.
    assert 3 <= sheets(page) <= 4
    page.get_by_role("button", name="Enlarge").first.click()
    expect(page.locator("dialog")).to_be_visible()
    assert sheets(page) == 1


def test_the_dark_scheme_is_for_screens_only(report):
    page = report("summarize", "examples/bpmn")

    def brightness(name):
        colour = page.locator("article").first.evaluate(f"card => getComputedStyle(card).{name}")
        return sum(map(int, re.findall(r"\d+", colour))) / 3

    page.emulate_media(color_scheme="dark")
    assert brightness("backgroundColor") < 50 < 200 < brightness("color")
    expect(page.locator(".drawing svg").first).not_to_have_css("filter", "none")
    page.emulate_media(media="print")
    assert brightness("color") < 50 < 200 < brightness("backgroundColor")
    expect(page.locator(".drawing svg").first).to_have_css("filter", "none")
