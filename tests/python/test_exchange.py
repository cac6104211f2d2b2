"""Results as the objects and files of other tools, and their objects as inputs."""

import io
import subprocess
import sys
from dataclasses import replace

import networkx
import pandas
import pytest
from pm4py.visualization.petri_net import visualizer

import pspan

pytestmark = pytest.mark.filterwarnings("ignore::pspan.PspanHint")


def names(inputs):
    return [net.name for net in pspan.mine(inputs, top=1, labels="none", where=True)[0].nets]


def test_pm4py_draws_a_pattern_and_pspan_reads_it_back(data):
    places = pspan.Place("p", "store", 4), pspan.Place("q")
    transitions = pspan.Transition("t", "Take"), pspan.Transition("u")
    special = [pspan.Arc("q", "t", 3, "inhibitor"), pspan.Arc("q", "u", 1, "reset"), pspan.Arc("p", "u", 2, "read")]
    net = pspan.Pattern("", "n", 0, places, transitions, (pspan.Arc("p", "t", 2), pspan.Arc("t", "q"), *special))
    (pattern,) = pspan.mine(net, 1, closed=True)
    assert pspan.mine(pattern.to_pm4py(), 1, closed=True) == [pattern]
    drawing = visualizer.apply(*pattern.to_pm4py()).source
    assert "Take" in drawing and drawing.count("->") == 5

    found = pspan.mine(data, 8, ignore_case=True)
    again = pspan.search([pattern.to_pm4py() for pattern in found], data)
    assert found and [(one.id, one.support) for one in again] == [(one.id, one.support) for one in found]
    fragment = pspan.summarize(data)[0]
    assert pspan.search(fragment.to_pm4py(), data)[0].id == fragment.id


@pytest.fixture(params=["mine", "search", "summarize", "compare"])
def job(request, data, chain, write_nets, tmp_path):
    """A call that takes further options, and the same as a command."""
    first = write_nets(tmp_path / "first.jsonl", *(chain(f"a{n}", "a", "", "b") for n in range(8)))
    second = write_nets(tmp_path / "second.jsonl", *(chain(f"b{n}", "c") for n in range(8)))
    arguments = {"mine": [data, 6], "search": [first, first], "summarize": [data], "compare": [first, second]}
    words = arguments | {"mine": [data, "--min-support=6"]}
    name = request.param
    return lambda **options: getattr(pspan, name)(*arguments[name], **options), [name, *words[name]]


@pytest.mark.parametrize("where", [False, True])
def test_a_frame_is_the_csv(job, command, where):
    call, words = job
    table = pandas.read_csv(io.BytesIO(command(*words, "--format=csv", *["--where"] * where)), keep_default_na=False)
    result = call(where=True)
    assert len(table)
    pandas.testing.assert_frame_equal(result.to_frame(where=where), table)
    assert list(result[:0].to_frame(where=where)) == list(table)


def test_a_frame_has_occurrences_if_they_were_counted_and_nets_only_if_they_were_named(chain):
    found = pspan.search(chain("p", "=a"), chain("n", "=a", "=a"), occurrences=True)
    assert found.to_frame(where=True)[["labels", "net", "occurrences"]].values.tolist() == [["=a", "n", 2]]
    with pytest.raises(pspan.UsageError, match="where=True"):
        pspan.mine(chain("n", "a"), 1).to_frame(where=True)


def test_no_optional_package_is_imported():
    check = "import pspan, sys; assert not {'pandas', 'pm4py', 'networkx'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)


@pytest.mark.parametrize("extension", ["html", "txt"])
def test_output_is_what_the_command_writes_and_changes_no_result(job, command, tmp_path, extension):
    call, words = job
    ours, theirs = tmp_path / f"ours.{extension}", tmp_path / f"theirs.{extension}"
    command(*words, "-o", theirs)
    assert call(output=ours) == call() != []
    assert ours.read_bytes() == theirs.read_bytes()


def test_the_format_of_an_output(chain, tmp_path):
    net = chain("n", "a")
    assert pspan.mine(net, 1, where=True, output=tmp_path / "r.dat", format="csv")[0].nets[0].name == "n"
    assert (tmp_path / "r.dat").read_text("utf-8-sig").startswith("id,support,")
    assert pspan.search(net, net, output=tmp_path / "r.svmlight")[0].support == 1
    assert (tmp_path / "r.svmlight").read_text() == "0 1:1 # n\n"
    for options in ({"format": "csv"}, {"output": tmp_path / "r.xlsx"}):
        with pytest.raises(pspan.UsageError, match="format"):
            pspan.mine(net, 1, **options)


def test_an_output_replaces_neither_the_nets_nor_the_patterns(chain, write_nets, tmp_path):
    net = chain("n", "a")
    file = write_nets(tmp_path / "nets.jsonl", net)
    for patterns, nets in [(net, file), (file, net), (tmp_path, net)]:
        with pytest.raises(pspan.UsageError, match="would replace"):
            pspan.search(patterns, nets, output=file)


def test_a_series_keeps_its_index_as_names(chain, data):
    net = chain("own", "a")
    assert names(pandas.Series([net, net.to_pm4py(), net], index=["x", "y", "x"])) == ["x (1)", "x (2)", "y"]
    assert names(pandas.Series([net], index=[7])) == ["7"]
    assert names(pandas.Series({"key": data / "hiring.pnml"})) == ["key"]
    assert names(pandas.Series([data / "hiring.pnml"])) == [str(data / "hiring.pnml")]


def test_a_dict_of_a_net_is_an_input(chain):
    net = chain("own", "a", "b")
    assert pspan.mine(net.to_dict(), 1) == pspan.mine(net, 1)
    assert names([net.to_dict(), replace(net, name="other").to_dict()]) == ["other", "own"]
    assert names({"places": net.to_dict(), "transitions": net.to_pm4py()}) == ["places", "transitions"]


@pytest.mark.parametrize("kind", [networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph])
def test_a_graph_gives_the_patterns_of_its_gspan_text(kind, tmp_path):
    graph = kind(name="g")
    graph.add_nodes_from((node, {"label": label}) for node, label in enumerate("CCO"))
    graph.add_edges_from((*ends, {"label": 0}) for ends in [(0, 1), (2, 1), (2, 2), (0, 1)])
    edges = "".join(f"e {first} {second} 0\n" for first, second in graph.edges())
    (tmp_path / "g.gspan").write_text(f"t # 0\nv 0 C\nv 1 C\nv 2 O\n{edges}")
    assert pspan.mine(graph, 1) == pspan.mine(tmp_path / "g.gspan", 1, directed=graph.is_directed()) != []
    assert names([graph, networkx.path_graph([1, "1"], kind)]) == ["#1", "g"]


@pytest.mark.parametrize("other", [7, None, b"data", pandas.DataFrame({"data": [1]}), [["data"]], {"a": {"b": 1}}])
def test_any_other_object_is_told_what_is_accepted(other):
    with pytest.raises(TypeError, match=r"expected a path, .* networkx graph"):
        pspan.mine(other, 1)
