"""pm4py's nets as input."""

import pm4py
import pytest
from pm4py.objects.petri_net.obj import Marking, PetriNet, ResetInhibitorNet
from pm4py.objects.petri_net.utils.petri_utils import add_arc_from_to

import pspan


def step(name="", label="a", place="p", transition="t"):
    """A net of one place before one transition."""
    net = PetriNet(name)
    place, transition = PetriNet.Place(place), PetriNet.Transition(transition, label)
    net.places.add(place)
    net.transitions.add(transition)
    add_arc_from_to(place, transition, net)
    return net


def names(inputs):
    return [net.name for net in pspan.mine(inputs, top=1, where=True)[0].nets]


def test_nets_that_pm4py_has_read_give_the_patterns_of_their_files(data):
    # pm4py drops capacities.
    files = [file for file in sorted(data.glob("*.pnml")) if "<capacity>" not in file.read_text()]
    triples = [pm4py.read_pnml(str(file), auto_guess_final_marking=True) for file in files]
    expected = pspan.mine(files, 4)
    assert expected
    assert pspan.mine(triples, 4) == expected
    assert pspan.mine([*files[:10], *(net for net, _, _ in triples[10:])], 4) == expected


def test_weights_special_arcs_and_silent_transitions_are_kept():
    net = ResetInhibitorNet("special")
    places = {name: PetriNet.Place(name) for name in ["in", "out", "stop", "clear", "marked", "classed"]}
    silent = PetriNet.Transition("tau_1", None)
    net.places.update(places.values())
    net.transitions.add(silent)
    add_arc_from_to(places["in"], silent, net, weight=3)
    add_arc_from_to(silent, places["out"], net)
    add_arc_from_to(places["stop"], silent, net, weight=2, type="inhibitor")
    add_arc_from_to(places["clear"], silent, net, type="reset")
    add_arc_from_to(places["marked"], silent, net).properties["arctype"] = "inhibitor"
    net.arcs.add(ResetInhibitorNet.ResetArc(places["classed"], silent))

    (pattern,) = pspan.mine(net, 1)
    labels = {node.id: node.label for node in pattern.places + pattern.transitions}
    assert {(labels[arc.source], labels[arc.target], arc.weight, arc.kind) for arc in pattern.arcs} == {
        ("in", "", 3, "normal"),
        ("", "out", 1, "normal"),
        ("stop", "", 2, "inhibitor"),
        ("clear", "", 1, "reset"),
        ("marked", "", 1, "inhibitor"),
        ("classed", "", 1, "reset"),
    }


def test_a_triple_is_one_net_and_three_nets_are_three():
    assert pspan.mine((step(), Marking(), Marking()), 1)[0].support == 1
    assert pspan.mine((step(), step(), step()), 1)[0].support == 3


def test_nodes_of_one_name_stay_apart():
    net = step(place="x", transition="x")
    twin = PetriNet.Place("x")
    net.places.add(twin)
    add_arc_from_to(twin, *net.transitions, net)
    (pattern,) = pspan.mine(net, 1, where=True)
    assert [place.label for place in pattern.places] == ["x", "x"]
    assert pattern.nets[0].transitions == ("x",)


def test_occurrences_lead_back_to_the_nets_given():
    assert names([step("own"), step("twin"), step(), step("twin")]) == ["#2", "own", "twin#1", "twin#3"]
    assert names({"north": step(), "south": (step(), None, None)}) == ["north", "south"]


def test_search_takes_nets_on_both_sides():
    found = pspan.search([step(label="a"), step(label="b")], [step(), step()])
    assert [pattern.support for pattern in found] == [2, 0]


def test_a_broken_net_is_refused():
    net = step("broken")
    next(iter(net.arcs)).weight = -1
    with pytest.raises(pspan.PspanError, match="weight"):
        pspan.mine(net, 1)
    net.places.clear()
    with pytest.raises(pspan.PspanError, match=r"broken: .*not in the net"):
        pspan.mine(net, 1)


def test_the_keys_of_a_dict_name_its_paths_too(data):
    files = {"hr": data / "hiring.pnml", "claims": str(data / "motor-claim.pnml")}
    assert pspan.mine(files, 2) == pspan.mine(files.values(), 2)
    assert names(files) == ["claims", "hr"]
    assert names({"all": data, "mine": step()})[:2] == ["all/account-opening.pnml", "all/building-maintenance.pnml"]


def test_a_bad_path_in_a_dict_raises_or_is_skipped(data, tmp_path):
    (tmp_path / "bad.pnml").write_text("<pnml>")
    files = {"bad": tmp_path / "bad.pnml", "hr": data / "hiring.pnml"}
    with pytest.raises(pspan.PspanError, match=r"bad\.pnml:1"):
        pspan.mine(files, top=1)
    with pytest.warns(pspan.PspanWarning, match=r"bad\.pnml:1"):
        assert pspan.mine(files, top=1, skip_invalid=True) == pspan.mine(files["hr"], top=1)


def test_pm4py_reads_what_pspan_writes_but_for_read_arcs(command, tmp_path):
    (tmp_path / "a.net").write_text("tr t in*2 stop?-1 seen?1 -> out")
    command("convert", tmp_path / "a.net", "-o", tmp_path / "a.pnml")
    (pattern,) = pspan.mine(pm4py.read_pnml(str(tmp_path / "a.pnml"), auto_guess_final_marking=True), 1)
    labels = {node.id: node.label for node in pattern.places + pattern.transitions}
    assert {(labels[arc.source], arc.weight, arc.kind) for arc in pattern.arcs} == {
        ("in", 2, "normal"),
        ("stop", 1, "inhibitor"),
        ("seen", 1, "normal"),
        ("t", 1, "normal"),
    }
