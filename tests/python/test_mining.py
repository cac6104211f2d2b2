"""`pspan.mine`, `count` and `search` on paths."""

import json
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import pspan


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"min_support": 4}, "--min-support 4"),
        ({"min_support": "20%", "closed": True, "maximal": False}, "--min-support 20% --closed"),
        ({"min_support": 3, "maximal": True, "where": True}, "--min-support 3 --maximal --where"),
        ({"top": 5, "min_labelled": 3, "nets": "*r.pnml"}, "--top 5 --min-labelled 3 --nets *r.pnml"),
        ({"top": 5, "nets": ["hiring.pnml", "*claim*"]}, "--top 5 --nets hiring.pnml --nets *claim*"),
        ({"top": 5, "threads": 1, "max_size": None}, "--top 5"),
        ({"min_support": 3, "min_size": 2, "max_size": 3}, "--min-support 3 --min-size 2 --max-size 3"),
        ({"top": 9, "labels": "places", "ignore_case": True}, "--top 9 --labels places --ignore-case"),
        ({"top": 9, "relabel": [("e", "-x"), ("-x", "--y")]}, "--top 9 --relabel e --y"),
        ({"top": 9, "relabel": {"e": "E"}}, "--top 9 --relabel e E"),
        ({"min_support": 5, "algorithm": "pspan2", "max_memory": "8G"}, "--min-support 5"),
    ],
)
def test_options_mean_what_the_flags_mean(command, data, options, flags):
    lines = command("mine", data, "--format=jsonl", *flags.split()).splitlines()
    assert lines
    assert pspan.mine(data, **options) == [pspan.Pattern.from_dict(json.loads(line)) for line in lines]
    assert pspan.count(data, **options) == len(lines)


def test_a_folder_its_files_and_its_reservoir_give_the_same(data, reservoir):
    assert pspan.mine(str(data), 4) == pspan.mine(data.glob("*.pnml"), 4) == pspan.mine(reservoir, 4)


def test_a_path_may_look_like_an_option(data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(data / "hiring.pnml", "--hiring.pnml")
    assert len(pspan.mine("--hiring.pnml", top=1)) == 1


def test_search_finds_mined_patterns_again(data):
    mined = pspan.mine(data, 5, where=True)
    found = pspan.search(mined, data, where=True)
    assert [(pattern.id, pattern.support) for pattern in found] == [(pattern.id, pattern.support) for pattern in mined]
    assert [net.name for net in found[0].nets] == [net.name for net in mined[0].nets]


def test_search_takes_a_file_of_patterns_and_reports_absent_ones(data):
    hiring = data / "hiring.pnml"
    assert [pattern.support for pattern in pspan.search(hiring, data)] == [1]
    assert [pattern.support for pattern in pspan.search(hiring, data / "motor-claim.pnml")] == [0]


def test_examples_keep_the_first_nets_by_name(data):
    mined = pspan.mine(data, 5, where=True)
    expected = [(pattern.support, [net.name for net in pattern.nets[:2]]) for pattern in mined]
    for cut in pspan.mine(data, 5, examples=2), pspan.search(mined, data, examples=2):
        assert [(pattern.support, [net.name for net in pattern.nets]) for pattern in cut] == expected


def star(name, branches):
    """A net of equal transitions on one place."""
    steps = tuple(pspan.Transition(f"t{step}", "take") for step in range(branches))
    return pspan.Pattern("", name, 0, (pspan.Place("hub"),), steps, tuple(pspan.Arc("hub", id) for id, _ in steps))


def test_counted_occurrences_still_unpack_as_pairs():
    (pattern,) = pspan.search(star("pair", 2), [star("a", 5), star("b", 1), star("c", 2)], occurrences=True)
    assert [(name, len(ids)) for name, ids in pattern.nets] == [("a", 2), ("c", 2)]
    assert [(net.occurrences, net.more) for net in pattern.nets] == [(10, False), (1, False)]
    assert pspan.Pattern.from_dict(pattern.to_dict()).nets[0].occurrences == 10
    assert pspan.search(star("pair", 2), star("a", 5), where=True)[0].nets[0].occurrences is None


def test_a_search_that_stops_holds_the_finished_patterns():
    # Each net holds a million occurrences of the large pattern, and more.
    nets = [star(f"n{number}", 40) for number in range(400)]
    with pytest.raises(pspan.SearchLimitError, match="left out 1 of 2 patterns") as raised:
        pspan.search([star("large", 20), star("absent", 41)], nets, occurrences=True, threads=1, time_limit=5)
    error = raised.value
    assert [(pattern.name, pattern.support) for pattern in error.patterns] == [("absent", 0)]
    assert (error.unfinished, error.count, error.stats.stopped_by) == (1, 1, "time")


def test_patterns_draw_themselves(data):
    patterns = pspan.mine(data, 3)
    drawing = ElementTree.fromstring(patterns[0]._repr_svg_())
    assert patterns[0].transitions[0].label.split()[0] in "".join(drawing.itertext())
    assert patterns._repr_html_().count("<svg") == 20 < len(patterns)
    assert patterns[1:3]._repr_html_().count("<svg") == 2
    assert "<svg" not in patterns[:0]._repr_html_()


def test_bad_input_raises_with_the_file_and_the_cause(data, tmp_path):
    bad = tmp_path / "cut.pnml"
    bad.write_text((data / "hiring.pnml").read_text()[:900])
    with pytest.raises(pspan.PspanError, match=r"^\S*cut\.pnml:\d+: .*cut off"):
        pspan.mine([data, bad], 4)
    with pytest.warns(pspan.PspanWarning, match="cut.pnml"):
        assert pspan.mine([data, bad], 4, skip_invalid=True) == pspan.mine(data, 4)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "min-support"),
        ({"min_support": 0.5}, "percentage"),
        ({"top": 1, "closed": True, "maximal": True}, "closed"),
    ],
)
def test_impossible_options_are_usage_errors(data, options, cause):
    with pytest.raises(pspan.UsageError, match=cause) as raised:
        pspan.mine(data, **options)
    assert "--help" not in str(raised.value)


def test_wrong_arguments_are_refused(data):
    with pytest.raises(TypeError, match="'output'"):
        pspan.count(data, 2, output="x")
    with pytest.raises(TypeError, match="pairs"):
        pspan.mine(data, 2, relabel=("ab", "cd"))
    with pytest.raises(TypeError, match="not int"):
        pspan.mine([data, 7], 2)
    with pytest.raises(pspan.UsageError, match="no nets"):
        pspan.mine([], 2)


def test_a_limit_raises_and_keeps_the_partial_patterns(command, data, script, monkeypatch):
    expected = pspan.mine(data, 5)
    monkeypatch.setenv("PSPAN", script('pspan "$@"; echo "error: stopped at the time limit" >&2; exit 3'))
    with pytest.raises(pspan.LimitError, match=r"^stopped at the time limit$") as raised:
        pspan.mine(data, 5)
    assert pickle.loads(pickle.dumps(raised.value)).patterns == expected


def test_an_endless_count_stops_at_its_limit(endless):
    with pytest.raises(pspan.LimitError, match="time limit"):
        pspan.count(endless, 2, time_limit=0.2)


def test_a_killed_command_is_no_result(data, script, monkeypatch):
    monkeypatch.setenv("PSPAN", script('pspan "$@"; kill -KILL $$'))
    with pytest.raises(pspan.PspanError, match="signal 9"):
        pspan.mine(data, 5)


def test_a_wrong_override_is_not_passed_over(data, monkeypatch):
    monkeypatch.setenv("PSPAN", str(data))
    with pytest.raises(pspan.PspanError, match="PSPAN is set to"):
        pspan.version()


def test_the_installed_command_is_found_off_the_path_and_nothing_heavy_is_imported(tmp_path):
    site = tmp_path / "lib/site-packages"
    shutil.copytree(Path(pspan.__file__).parent, site / "pspan")
    (site / "pspan-1.dist-info").mkdir()
    (site / "pspan-1.dist-info/RECORD").write_text("../../bin/pspan,,\n")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/pspan").symlink_to(os.environ["PSPAN"])
    code = "import pspan, sys; print(pspan.version(), {'pm4py', 'dask', 'numpy'} & set(sys.modules))"
    output = subprocess.check_output([sys.executable, "-c", code], env={"PYTHONPATH": site, "PATH": ""}, text=True)
    assert output == f"{pspan.version()} set()\n"


def test_a_pattern_given_as_a_net_keeps_its_capacities_weights_and_kinds(chain):
    plain = chain("a", "brew")
    places = (pspan.Place("p0", "beans", 3), pspan.Place("p1"), pspan.Place("stop", "stop"), pspan.Place("p2", "cup"))
    arcs = (pspan.Arc("p0", "t0", 2), pspan.Arc("t0", "p1"), pspan.Arc("stop", "t0", 1, "inhibitor"))
    net = pspan.Pattern("", "a", 0, places, plain.transitions, (*arcs, pspan.Arc("t0", "p2")))
    (found,) = pspan.mine(net, 1)
    assert found == pspan.mine(net.to_dict(), 1)[0] == pspan.mine(net.to_pm4py(), 1)[0]
    assert {(place.label, place.capacity) for place in found.places} >= {("beans", 3), ("cup", None)}
    assert {(arc.weight, arc.kind) for arc in found.arcs} == {(2, "normal"), (1, "normal"), (1, "inhibitor")}
