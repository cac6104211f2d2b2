"""The address, the focus and the zoom."""

from playwright.sync_api import expect

FILTER = "Label, net, number or id"


def shown(page):
    return page.locator("article h2").all_text_contents()


def test_a_reload_keeps_the_tab_the_filters_and_the_open_net(report):
    page = report("summarize", "data")
    everything = shown(page)
    page.get_by_label(FILTER).fill("check")
    page.get_by_label("Sort").select_option("smallest")
    filtered = shown(page)
    page.get_by_role("tab", name="Nets").click()
    page.get_by_label("Net name").fill("hiring")
    page.locator("#net-rows .link").first.click()
    expect(page.locator("dialog")).to_be_visible()

    page.reload()
    expect(page.locator("#viewer-title")).to_have_text("data/hiring.pnml")
    page.keyboard.press("Escape")
    expect(page.locator("#net-rows tr")).to_have_count(1)
    page.get_by_role("tab", name="Fragments").click()
    expect(page.get_by_label(FILTER)).to_have_value("check")
    assert shown(page) == filtered != everything
    assert "net=" not in page.url


def test_back_undoes_one_step_at_a_time(report):
    page = report("mine", "data", "--min-support", 4, "--closed")
    everything = shown(page)
    page.get_by_label(FILTER).press_sequentially("completeness")
    filtered = shown(page)
    page.get_by_text("Found in").first.click()
    page.locator("article td .link").first.click()
    expect(page.locator("dialog")).to_be_visible()
    page.go_back()
    expect(page.locator("dialog")).to_be_hidden()
    expect(page.locator("article td .link").first).to_be_focused()
    page.go_back()
    expect(page.get_by_label(FILTER)).to_have_value("")
    assert shown(page) == everything != filtered
    page.go_forward()

    page.goto("about:blank")
    page.go_back()
    expect(page.get_by_label(FILTER)).to_have_value("completeness")
    assert shown(page) == filtered


def test_a_link_leads_to_its_view_and_one_to_nothing_shows_the_list(report, chains):
    name = "a & b #1=%.bpmn"
    page = report("mine", chains({name: "ab", "two": "ab"}), "--min-support", 2, "--closed")
    page.get_by_text("Found in").click()
    page.get_by_role("button", name=name).click()
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.locator("#viewer-title")).to_have_text(f"#1 in {name}")
    page.goto(page.url.partition("#")[0] + "#net=gone&pattern=9&tab=nets&order=none&minSize=x")
    expect(page.locator("dialog")).to_be_hidden()
    expect(page.locator("article")).to_be_visible()


def test_the_focus_follows_a_link(report, chains):
    page = report("summarize", chains({"one": "abcdef", "two": "abcdef"}))
    page.get_by_role("tab", name="Nets").click()
    page.locator("#net-rows .link").first.click()
    page.locator(".closest .link").click()
    expect(page.locator("#viewer-title")).to_have_text("two")
    expect(page.locator("#viewer-title")).to_be_focused()
    page.locator(".fragments .link").click()
    expect(page.locator("article h2")).to_be_focused()


def test_the_focus_never_hides_under_the_filters(report):
    page = report("mine", "data", "--min-support", 4, "--closed")
    page.locator("article summary").nth(12).focus()
    bar = page.locator("#filters")
    for _ in range(30):
        page.keyboard.press("Shift+Tab")
        assert page.locator(":focus").bounding_box()["y"] >= bar.bounding_box()["y"] + bar.bounding_box()["height"]


def test_zooming_keeps_the_marked_pattern_in_sight(report, chains):
    nets = chains({"long": ["a", "b", *(f"step {n}" for n in range(60))], "short": "ab"})
    page = report("mine", nets, "--min-support", 2, "--closed")
    page.get_by_text("Found in").click()
    page.get_by_role("button", name="long").click()
    for _ in range(4):
        page.get_by_role("button", name="Zoom in").click()
    assert page.locator(".stage svg").bounding_box()["width"] > 2000
    for mark in page.locator(".stage rect.marked").all():
        expect(mark).to_be_in_viewport(ratio=1)
