import networkx as nx
from playwright.sync_api import expect

from dsvm_core import Scenario, read_network


def agent(number):
    return f'#editor-sheet [data-item="{number}"]'


def spot(dash, number):
    return dash.centre(f"{agent(number)} .disc")


def open_blank(dash):
    dash.page.click("#open-editor")
    expect(dash.page.locator("#editor-sheet .agent")).to_have_count(5)
    dash.page.select_option("#editor-start", "blank")
    expect(dash.page.locator("#editor-sheet .agent")).to_have_count(0)


def links(dash):
    return dash("state.scenario.drawing.networks[0]")


def test_draw_a_digraph_see_it_unbalanced_balance_it_and_converge(dash):
    page, report = dash.page, dash.page.locator("#editor-report")
    dash.type(alpha=1, duration=10)
    open_blank(dash)
    x, y = dash.centre("#editor-sheet")
    places = [(x - 150, y - 150), (x + 150, y - 150), (x + 150, y + 150), (x - 150, y + 150)]
    for place in places:
        page.mouse.click(*place)
    for source, target in [(0, 1), (1, 2), (2, 3)]:
        dash.drag(places[source], places[target])
    expect(report).to_contain_text("Not strongly connected")
    expect(page.locator("#editor-sheet .part")).to_have_count(4)
    page.get_by_role("button", name="Add 1 missing link").click()
    dash.drag(places[0], places[2])
    expect(report).to_contain_text("Unbalanced as drawn")
    assert [link[:2] for link in links(dash)] == [[0, 1], [1, 2], [2, 3], [3, 0], [0, 2]]

    page.uncheck("#editor-balance")
    expect(page.locator("#editor-sheet .surplus")).to_have_text(["−0.25", "+0.25"])
    assert dash.solved() == "stalled"
    expect(page.locator("#status-text")).to_contain_text("biased classifier")

    page.check("#editor-balance")
    expect(page.locator("#editor-sheet .changed").first).to_contain_text("0.25 →")
    assert dash.solved() == "converged"
    assert [tuple(round(value) for value in spot(dash, k)) for k in range(4)] == [
        (round(u), round(v)) for u, v in places
    ]


def test_a_crash_stays_with_its_agent_when_another_is_deleted(dash):
    page, crashed = dash.page, "state.scenario.events.map(({ agent }) => agent)"
    dash.scrub(90)
    page.locator("#network .agent").nth(2).click()
    page.click("#act-crash")
    page.click("#open-editor")
    page.click("#editor-tool [value=delete]")
    page.mouse.click(*spot(dash, 0))
    assert dash(crashed) == [1]
    page.mouse.click(*spot(dash, 1))
    assert dash(crashed) == []
    for button, agents in [("undo", [1]), ("undo", [2]), ("redo", [1])]:
        page.click(f"#editor-{button}")
        assert dash(crashed) == agents


def test_move_reweigh_reverse_delete_undo_and_redo(dash):
    page = dash.page
    page.click("#open-editor")
    page.click("#editor-tool [value=move]")
    x, y = spot(dash, 0)
    dash.drag((x, y), (x + 80, y + 30))
    assert abs(spot(dash, 0)[0] - x - 80) < 2
    moved = dash("state.scenario.drawing")

    page.mouse.click(*dash.centre(f"{agent('2 3')} .shaft"))
    page.fill("#editor-weight", "-1")
    page.press("#editor-weight", "Enter")
    expect(page.locator("#editor-error")).to_contain_text("A weight must be")
    page.fill("#editor-weight", "0.7")
    page.click("#editor-reverse")
    assert [3, 2, 0.7] in links(dash)

    page.click("#editor-tool [value=delete]")
    page.mouse.click(*spot(dash, 1))
    assert (len(links(dash)), dash("state.scenario.agents")) == (6, 4)
    assert [2, 1, 0.7] in links(dash)
    for _ in range(3):
        page.click("#editor-undo")
    assert dash("state.scenario.drawing") == moved
    page.keyboard.press("Control+Shift+Z")
    assert [2, 3, 0.7] in links(dash)


def test_drawing_by_keyboard(dash):
    page = dash.page
    open_blank(dash)
    for _ in range(3):
        page.press("#editor-add", "Enter")
    page.focus(agent(0))
    for key in ("Enter", "Tab", "Enter", "Enter", "Tab", "Enter"):
        page.keyboard.press(key)
    assert [link[:2] for link in links(dash)] == [[0, 1], [1, 2]]
    before = spot(dash, 2)
    page.keyboard.press("ArrowLeft")
    assert spot(dash, 2)[0] < before[0] - 8
    page.focus(agent("0 1"))
    page.keyboard.press("r")
    assert links(dash)[0][:2] == [1, 0]
    page.keyboard.press("Delete")
    assert len(links(dash)) == 1


def test_drawing_a_loop_of_networks_by_touch(visit):
    phone = visit(phone=True)
    phone.solved()
    phone.type(alpha=1, duration=20)
    open_blank(phone)
    phone.page.tap("#editor-tool [value=both]")
    x, y = phone.centre("#editor-sheet")
    places = [(x - 100, y), (x, y - 100), (x + 100, y)]
    for place in places:
        phone.page.touchscreen.tap(*place)
    phone.swipe(places[0], places[1])
    phone.page.click("#editor-add-page")  # a tap this soon after a swipe would only stop its fling
    phone.page.locator("#editor-sheet").scroll_into_view_if_needed()
    phone.swipe(spot(phone, 1), spot(phone, 2))
    expect(phone.page.locator("#editor-report")).to_contain_text("Connected over the loop")
    assert phone("[state.scenario.switching, state.scenario.drawing.networks.map((links) => links.length)]") == [
        "loop",
        [2, 2],
    ]
    assert phone.solved() == "converged"


def test_export_and_import(dash):
    page = dash.page
    page.click("#open-editor")
    page.select_option("#editor-start", "star")
    dash.until("state.scenario.topology === 'drawn'")
    star, saved = dash("state.scenario.drawing"), dash.download("#editor-graphml")
    assert nx.read_graphml(saved).out_degree("1") == 4
    for export in (saved, dash.download("#editor-csv")):
        page.select_option("#editor-start", "ring")
        dash.until("state.scenario.drawing.networks[0].length === 5")
        dash.give_file("#editor-import", export)
        page.click("#editor-file-use")
        assert dash("state.scenario.drawing") == star


def test_a_file_is_shown_with_its_guesses_before_it_replaces_anything(dash, tmp_path):
    page = dash.page
    path = tmp_path / "roads.csv"
    path.write_text("from,to,weight,km\n<i>Ash,Beech,-1,2\n<i>Ash,Cork,1,3\n")
    before = dash("state.scenario")
    page.click("#open-editor")
    dash.give_file("#editor-import", path)
    expect(page.locator("#editor-file-form")).to_contain_text("Row 2 has the weight “-1”")
    expect(page.locator("#editor-file-use")).to_be_disabled()
    page.click("#editor-file-cancel")
    expect(page.locator("#editor-sheet .agent")).to_have_count(5)

    dash.give_file("#editor-import", path)
    page.select_option("#network-choice-weight", label="km")
    expect(page.locator("#editor-sheet .link")).to_have_count(4)
    page.uncheck("#network-guess-two-way")
    expect(page.locator("#editor-sheet .link")).to_have_count(2)
    page.select_option("#network-choice-source", label="to")
    expect(page.locator("#editor-file-form")).to_contain_text("Links run from “to” to “from”")
    page.check("#network-guess-two-way")
    expect(page.locator("#editor-sheet .link")).to_have_count(4)
    assert dash("state.scenario") == before
    page.click("#editor-file-use")
    found = read_network(path, weight="km", source="to")
    assert Scenario.parse(dash("inUse()")).drawing == found.drawing
    assert dash.solved() == "converged"
    expect(page.locator("#network .site")).to_have_text(list(found.drawing.names))
    expect(page.locator("#together-card")).to_be_hidden()
    page.click("#editor-undo")
    assert dash("state.scenario") == before


def test_an_event_follows_its_agents_name_to_an_imported_network(dash, tmp_path):
    dash.page.click("#open-editor")
    for number, links in enumerate(["Ash,Elm\nElm,Oak\nOak,Ash", "Oak,Yew\nYew,Elm\nElm,Oak"]):
        (tmp_path / f"{number}.csv").write_text(links)
        dash.give_file("#editor-import", tmp_path / f"{number}.csv")
        expect(dash.page.locator("#editor-file-form .error")).to_have_count(number)
        dash.page.click("#editor-file-use")
        if not number:
            events = [{"at": 1, "kind": "kick", "agent": agent} for agent in (0, 2)]
            dash(f"dsvmModules['model/state.js'].edit({{ events: {events} }})")
    assert dash("state.scenario.events.map(({ agent }) => state.scenario.drawing.names[agent])") == ["Oak"]


def test_an_agent_keeps_its_name(dash):
    page = dash.page
    page.click("#open-editor")
    for number, name in [(1, "Lyon"), (2, "Lyon"), (2, "Graz")]:
        page.mouse.click(*spot(dash, number))
        page.fill("#editor-name", name)
        page.press("#editor-name", "Enter")
        expect(page.locator("#editor-error")).to_have_text(
            "Another agent is called “Lyon”." * ((number, name) == (2, "Lyon"))
        )
    page.click("#editor-tool [value=delete]")
    page.mouse.click(*spot(dash, 0))
    page.click("#editor-add")
    page.select_option("#editor-start", "star")
    dash.until("state.scenario.drawing.networks[0].length === 8")
    assert dash("state.scenario.drawing.names") == ["Lyon", "Graz", "", "", ""]


def test_the_editor_opens_on_the_present_network_and_looking_changes_nothing(dash):
    page = dash.page
    before = dash("state.scenario")
    for choice in [("topology", "My drawing"), ("switching", "Loop")]:
        dash.choose(*choice)
        expect(page.locator("#editor-sheet .agent")).to_have_count(5)
        page.click("#editor-done")
        assert dash("state.scenario") == before
    page.click("#open-editor")
    page.click("#editor-add")
    drawn = dash("state.scenario.drawing")
    page.click("#editor-done")
    dash.choose("topology", "Star")
    expect(page.locator("#set-switch_rate")).to_be_visible()
    page.click("#open-editor")
    expect(page.locator("#editor-sheet .link")).to_have_count(10)
    page.select_option("#editor-start", "drawn")
    dash.until("state.scenario.topology === 'drawn'")
    assert dash("state.scenario.drawing") == drawn
    page.click("#editor-undo")
    assert dash("[state.scenario.topology, state.scenario.switching]") == ["star", "reshuffle"]


def test_undo_takes_back_a_remedy_that_balances(dash):
    page = dash.page
    dash.type(alpha=1)
    page.click("#open-editor")
    page.click("#editor-tool [value=delete]")
    page.mouse.click(*dash.centre(f"{agent('2 3')} .shaft"))
    page.uncheck("#editor-balance")
    page.locator("#editor").get_by_role("button", name="Balance the weights").click()
    dash.until("state.scenario.balance")
    page.click("#editor-undo")
    assert dash("[state.scenario.balance, state.scenario.drawing.networks[0].length]") == [False, 9]


def test_back_closes_the_editor_rather_than_leave_it_on_another_drawing(dash):
    dash.page.click("#open-editor")
    dash.page.select_option("#editor-start", "star")
    dash.until("history.state.scenario.topology === 'drawn'")
    dash.page.go_back()
    expect(dash.page.locator("#editor")).to_be_hidden()
    dash.until("state.scenario.topology === 'paper'")


def test_in_a_loop_a_shape_replaces_only_the_network_on_the_sheet(dash):
    dash.page.click("#open-editor")
    dash.page.select_option("#editor-start", "ring")
    dash.until("state.scenario.topology === 'drawn'")
    ring = links(dash)
    dash.page.locator("#editor").get_by_role("button", name="Add", exact=True).click()
    dash.page.select_option("#editor-start", "star")
    dash.until("state.scenario.drawing.networks[1]?.length === 8")
    assert links(dash) == ring


def test_long_names_at_the_edges_are_not_cut(dash, tmp_path):
    path = tmp_path / "wide.csv"
    path.write_text("source,target\nThe western hospital,Middle\nMiddle,The eastern hospital\n")
    dash.page.click("#open-editor")
    dash.give_file("#editor-import", path)
    dash.page.click("#editor-file-use")
    dash.page.keyboard.press("Escape")
    names = dash.page.locator("#network .site")
    expect(names).to_have_count(3)
    frame = dash.box("#network svg")
    for box in (name.bounding_box() for name in names.all()):
        assert frame["x"] <= box["x"] < box["x"] + box["width"] <= frame["x"] + frame["width"]
