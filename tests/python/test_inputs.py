"""Inputs and options of unusual kinds and sizes."""

import shutil
import tracemalloc

import numpy
import pytest

import pspan


def names(inputs, **options):
    (pattern,) = pspan.mine(inputs, top=1, max_size=1, labels="none", where=True, **options)
    return [net.name for net in pattern.nets]


def test_a_key_names_a_lone_net_and_stands_before_the_names_of_several(chain, write_nets, tmp_path):
    one = write_nets(tmp_path / "one.jsonl", chain("own", "a"))
    two = write_nets(tmp_path / "two.jsonl", chain("x", "a"), chain("y", "a"))
    pspan.pack(two, tmp_path / "packed")
    inputs = {"a=1": one, "again": one, "object": chain("own", "a"), "text": two, "-packed": tmp_path / "packed"}
    assert names(inputs) == ["-packed/x", "-packed/y", "a=1", "again", "object", "text/x", "text/y"]


def test_a_dict_of_paths_keeps_the_count_of_what_was_skipped(data, tmp_path):
    shutil.copy(data / "hiring.pnml", tmp_path)
    (tmp_path / "bad.pnml").write_text("<pnml>")
    with pytest.warns(pspan.PspanWarning, match="bad.pnml"):
        stats = pspan.mine({"folder": tmp_path, "file": tmp_path / "bad.pnml"}, top=1, skip_invalid=True).stats
    assert (stats.nets, stats.skipped) == (1, 2)
    with pytest.raises(pspan.PspanError, match=r"bad\.pnml:1"):
        pspan.mine({"file": tmp_path / "bad.pnml"}, top=1, skip_invalid=True)


def test_a_dict_of_paths_is_read_by_the_command_within_its_limits(command, tmp_path):
    command("generate", "--model=process", "--nets=500", "--seed=1", "-o", tmp_path / "nets.jsonl")
    tracemalloc.start()
    try:
        assert pspan.count({"all": tmp_path / "nets.jsonl"}, "100%", max_size=1, labels="none") == 1
        assert tracemalloc.get_traced_memory()[1] < (tmp_path / "nets.jsonl").stat().st_size / 4
    finally:
        tracemalloc.stop()
    with pytest.raises(pspan.LimitError, match="not read to its end"):
        pspan.count({"all": tmp_path / "nets.jsonl"}, "100%", max_memory="1K")


def test_more_paths_than_a_command_line_holds(tmp_path):
    (tmp_path / "a.net").write_text("tr t in -> out")
    paths = [f"{tmp_path}/{'./' * 20}a.net"] * 60_000
    stats = pspan.mine(paths, 1).stats
    assert stats.nets == 1
    assert stats.arguments[-60_000:] == paths


def test_an_option_longer_than_a_command_line_holds(chain):
    (pattern,) = pspan.mine(chain("n", "a"), 1, relabel=[("a", "b" * 140_000)])
    assert pattern.transitions[0].label == "b" * 140_000


@pytest.mark.filterwarnings("ignore::pspan.PspanHint")
def test_a_search_for_no_pattern_finds_none(data):
    assert pspan.search([], data) == pspan.search(iter(()), data) == pspan.search(pspan.mine(data, 99), data) == []


@pytest.mark.parametrize(("no", "yes"), [(0, 1), (numpy.False_, numpy.True_)])
def test_a_switch_takes_any_kind_of_boolean(data, no, yes):
    assert pspan.count(data, 5, closed=no) == pspan.count(data, 5) > pspan.count(data, 5, closed=yes)
    assert pspan.count(data, numpy.int64(5), closed=yes) == pspan.count(data, 5, closed=True)
    with pytest.raises(pspan.UsageError, match="closed"):
        pspan.count(data, 5, closed="no")


def test_sbml_labels_reach_every_call(tmp_path):
    model = tmp_path / "model.sbml"
    model.write_text(
        '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1"><model>'
        '<listOfSpecies><species id="s" name="Sugar" compartment="c"/></listOfSpecies>'
        '<listOfReactions><reaction id="r" name="Burn"><listOfReactants><speciesReference species="s"/>'
        "</listOfReactants></reaction></listOfReactions></model></sbml>"
    )
    assert [row.label for row in pspan.labels(model, sbml_labels="ids")] == ["r", "s"]
    assert pspan.mine(model, 1, sbml_labels="compartments")[0].places[0].label == "Sugar [c]"
    assert pspan.search(model, model, sbml_labels="ids")[0].support == 1
    assert pspan.features(pspan.mine(model, 1, sbml_labels="ids"), model).matrix.toarray().tolist() == [[1]]


def test_directed_reaches_every_call(tmp_path):
    graphs = tmp_path / "a.gspan"
    graphs.write_text("t # 0\nv 0 C\nv 1 O\ne 0 1 x\nt # 1\nv 0 C\nv 1 O\ne 1 0 x\n")
    assert [pattern.support for pattern in pspan.mine(graphs, 1)] == [2]
    patterns = pspan.mine(graphs, 1, directed=True)
    assert [pattern.support for pattern in patterns] == [1, 1]
    assert [pattern.support for pattern in pspan.search(graphs, graphs, directed=True)] == [1, 1]
    assert pspan.features(patterns, graphs, directed=True).matrix.sum() == 2
    pspan.pack(graphs, tmp_path / "packed", directed=True)
    assert len(pspan.mine(tmp_path / "packed", 1)) == 2
