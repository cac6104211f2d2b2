"""The text that goes to the command and comes back."""

import copy
import json
import pickle
from dataclasses import FrozenInstanceError, replace

import pytest

import pspan
from pspan import _pattern
from pspan._text import json_lines

AWKWARD = ['a,"nets":[', '],"label_options":', "back\\slash\n", "größe \U0001f600", "100%s {}"]


@pytest.mark.parametrize(
    "nodes",
    [
        [{"id": text} for text in AWKWARD],
        [{"id": text, "label": text} for text in AWKWARD],
        [{"source": text, "target": text} for text in AWKWARD],
        [{"id": "a", "label": "b"}, {"id": "c", "capacity": 2}],
        [{"id": "a"}, {"id": "b", "label": None, "capacity": 3}],
        [{"id": 1}, {"id": 2}],
        [{"label": "a"}],
        ["ab", "cd"],
        [],
        None,
    ],
)
def test_a_net_is_sent_as_the_json_that_it_is(nodes):
    record = {"extra": {"arcs": [1]}, "arcs": nodes, "name": AWKWARD[0], "transitions": nodes}
    lines = json_lines([record, {"name": "", "places": nodes}]).splitlines()
    assert list(map(json.loads, lines)) == [record, {"name": "", "places": nodes}]


def test_arcs_that_can_be_read_only_once_are_refused_and_not_lost():
    with pytest.raises(TypeError):
        json_lines([{"name": "n", "arcs": iter([{"source": "p", "target": "t"}])}])


@pytest.mark.parametrize("options", [{}, {"ignore_case": True}])
def test_names_that_look_like_fields_come_back_whole(options):
    nets = [
        {"name": text, "places": [], "transitions": [{"id": text, "label": AWKWARD[0]}], "arcs": []} for text in AWKWARD
    ]
    (pattern,) = pspan.mine(nets, 2, where=True, **options)
    assert pattern.nets == tuple((text, (text,)) for text in sorted(AWKWARD))
    assert (pattern.transitions[0].label, bool(pattern.label_options)) == (AWKWARD[0], bool(options))


def test_entries_are_built_once_and_only_when_read(data, monkeypatch):
    built = []
    original = _pattern.Occurrence._make
    monkeypatch.setattr(_pattern.Occurrence, "_make", lambda pair: built.append(pair) or original(pair))
    patterns, summary = pspan.mine(data, 5, where=True), pspan.summarize(data, where=True)
    for results in patterns, summary:
        results.to_frame()
        results[0].svg()
        pspan.search(results[:2], data)
    assert built == []
    assert patterns[0].nets is patterns[0].nets
    assert len(built) == patterns[0].support


@pytest.mark.parametrize(
    "find", [lambda data: pspan.mine(data, 5, where=True), lambda data: pspan.summarize(data, where=True)]
)
def test_a_result_whose_entries_are_unread_behaves_like_any_other(data, find):
    read, *unread = find(data)[0], *(find(data)[0] for _ in range(4))
    assert type(read.nets) is tuple
    assert unread[0] == pickle.loads(pickle.dumps(unread[1])) == copy.copy(unread[2]) == read
    assert hash(replace(unread[3])) == hash(read)
    with pytest.raises(FrozenInstanceError):
        read.nets = None
