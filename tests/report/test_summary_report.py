"""The report of a summary, from the side of its fragments and of its nets."""

import json

import pytest
from playwright.sync_api import expect


@pytest.fixture(scope="module")
def fragments(pspan):
    """The sample's fragments by their number in the report."""
    lines = pspan("summarize", "data", "--where", "--format", "jsonl").splitlines()
    return dict(enumerate(map(json.loads, lines), start=1))


def tags(page):
    """For each marked transition in the viewer, its id and the tag of its use."""
    expect(page.locator("dialog")).to_be_visible()
    titles = page.locator("dialog .marked > title").all_text_contents()
    return {title.split("\n")[0]: title.split("\n")[-1] for title in titles}


def test_the_heading_gives_the_totals_and_the_best_fragments_come_first(report, fragments):
    page = report("summarize", "data")
    saving = sum(fragment["saving"] for fragment in fragments.values())
    expect(page.locator("#totals")).to_contain_text(f"{len(fragments)} fragments cover")
    expect(page.locator("#totals")).to_contain_text(f"saves {saving} transitions")
    expect(page.locator("article .title").first).to_contain_text(f"F1{fragments[1]['uses']} uses")
    expect(page.locator(".notice")).to_have_count(0)


def test_a_fragment_leads_to_its_nets_and_a_net_back_to_its_fragments(report, fragments):
    page = report("summarize", "data")
    card = page.locator("article").first
    card.get_by_text(f"Used in {fragments[1]['used_in']} nets").click()
    names = sorted({use["name"] for use in fragments[1]["nets"]})
    expect(card.locator("td:first-child")).to_have_text(names)

    card.get_by_role("button", name=names[0], exact=True).click()
    expected = {
        step: f"F{number}"
        for number, fragment in fragments.items()
        for use in fragment["nets"]
        if use["name"] == names[0]
        for step in use["transitions"]
    }
    assert {step: tag.split(".")[0] for step, tag in tags(page).items()} == expected
    expect(page.locator("dialog .tag")).to_have_count(len(expected))
    expect(page.locator("#beside")).to_contain_text(f"({len(expected)} of ")
    expect(page.locator('.key[aria-pressed="true"]')).to_have_text("F1")

    page.locator(".fragments .link").last.click()
    expect(page.locator("dialog")).to_be_hidden()
    expect(page.locator("article h2")).to_have_text([max(expected.values(), key=lambda tag: int(tag[1:]))])


def test_uses_in_one_net_are_told_apart_by_name(report, chains):
    page = report("summarize", chains({"net": list("abcxabc")}))
    page.get_by_role("tab", name="Nets").click()
    page.get_by_role("button", name="net", exact=True).click()
    found = tags(page)
    assert sorted(found) == ["t0", "t1", "t2", "t4", "t5", "t6"]
    assert {found["t0"], found["t4"]} == {"F1.1", "F1.2"}
    assert found["t0"] == found["t1"] == found["t2"]


def test_uses_of_fragments_beyond_the_top_are_still_marked(report, chains):
    page = report("summarize", chains({"net": list("abcd1abcd2xyz3xyz")}), "--top", 1)
    expect(page.locator("article")).to_have_count(1)
    page.get_by_role("tab", name="Nets").click()
    page.get_by_role("button", name="net", exact=True).click()
    assert len(tags(page)) == 14
    expect(page.locator(".fragments li").last).to_contain_text("not listed in this report")


def test_what_is_left_out_is_said(report, chains):
    page = report("summarize", chains({f"net {n}": [f"step {n}"] for n in range(5100)}))
    expect(page.locator("#totals")).to_contain_text("No fragment was found")
    expect(page.locator(".notice")).to_contain_text("Of the 5,100 nets, this report lists 5,000")


def test_names_stay_text_and_nothing_sticks_out_of_a_narrow_window(report, chains):
    name, labels = "</script><img src=x>", ["<img src=y>", "@@net-facts@@", "<!--"]
    page = report("summarize", chains({name: labels, "other": labels}))
    page.set_viewport_size({"width": 390, "height": 800})
    page.get_by_role("tab", name="Nets").click()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.get_by_role("button", name=name).first.click()
    expect(page.locator(".steps")).to_have_text(" · ".join(labels))
    expect(page.locator("img")).to_have_count(0)


def test_the_filter_finds_a_tag_and_the_name_of_a_net(report, fragments):
    page = report("summarize", "data")
    name = fragments[1]["nets"][0]["name"]
    used = [f"F{number}" for number, one in fragments.items() if any(use["name"] == name for use in one["nets"])]
    for text, titles in [("F1", ["F1"]), ("f2.1", ["F2"]), (name, used)]:
        page.get_by_label("Label, net, number or id").fill(text)
        expect(page.locator("article h2")).to_have_text(titles)
