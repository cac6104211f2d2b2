"""The table of labels, and merged labels from Python and on a cluster."""

import json
import warnings
from dataclasses import replace

import pytest

import pspan

SPELLINGS = ["Tür öffnen", "Tür öffnen", "tuer_oeffnen", "=Sum, total", "'=sum total"]


@pytest.fixture
def nets(tmp_path):
    def net(number, label):
        arcs = [{"source": "p", "target": "t"}]
        return {
            "name": f"n{number}",
            "places": [{"id": "p"}],
            "transitions": [{"id": "t", "label": label}],
            "arcs": arcs,
        }

    path = tmp_path / "nets.jsonl"
    path.write_text("".join(json.dumps(net(*spelling)) + "\n" for spelling in enumerate(SPELLINGS)))
    return path


def test_the_table_has_the_exact_labels(nets):
    assert pspan.labels(nets) == [
        pspan.Label("Tür öffnen", 2, None),
        pspan.Label("tuer_oeffnen", 1, "Tür öffnen"),
        pspan.Label("'=sum total", 1, None),
        pspan.Label("=Sum, total", 1, "'=sum total"),
    ]
    assert pspan.labels(nets, labels="places") == []
    with pytest.raises(TypeError, match="similar_labels"):
        pspan.labels(nets, similar_labels=True)


def test_mining_and_search_merge_labels(command, nets, tmp_path):
    command("labels", nets, "-o", tmp_path / "map.csv")
    patterns = pspan.mine(nets, 2, similar_labels=True)
    assert [pattern.support for pattern in patterns] == [3, 2]
    assert pspan.mine(nets, 2, label_map=tmp_path / "map.csv") == patterns
    assert [pattern.support for pattern in pspan.search(patterns, nets, similar_labels=True)] == [3, 2]


def test_a_map_that_matches_nothing_warns(nets, tmp_path):
    (tmp_path / "map.csv").write_text("label,same_as\nopen,close\n")
    with pytest.warns(pspan.PspanWarning, match="matches no label"):
        assert pspan.count(nets, 2, label_map=tmp_path / "map.csv") == 1


def test_a_cluster_merges_labels_that_lie_in_different_parts(command, start, healthy_cluster, nets, tmp_path):
    command("pack", nets, "-o", tmp_path / "nets", "--shard-size", 1)
    command("labels", nets, "-o", tmp_path / "map.csv")
    for option in (["--similar-labels"], ["--label-map", tmp_path / "map.csv"]):
        mine = [tmp_path / "nets", "--min-support", 2, "--where", *option]
        output = start(*mine, "--scheduler", healthy_cluster.address).finish().output
        assert output == command("mine", *mine) and b"n2" in output


@pytest.mark.parametrize(
    "label", ["x" * 140_000, 'a,"b";c', "'=1", "bell\a", "\\u{7}"], ids=lambda label: ascii(label[:9])
)
def test_any_label_comes_back_as_it_was(chain, label):
    assert pspan.labels(chain("n", label)) == [pspan.Label(label, 1, None)]


def test_hints_arrive_as_warnings_of_their_own_kind(chain):
    def discovered(number):
        net = chain(f"n{number}", "a", "b")
        return replace(net, places=tuple(place._replace(label=f"p_{number}{place.id[1]}") for place in net.places))

    nets = [discovered(1), discovered(2)]
    with pytest.warns(pspan.PspanHint, match="place labels look generated") as said:
        assert len(pspan.mine(nets, 1, max_size=1)) == 4
    assert [warning.filename for warning in said] == [__file__]
    with warnings.catch_warnings(action="error"):
        assert pspan.count(nets, 2, labels="transitions") == 3


def test_files_of_patterns_that_disagree_are_refused_as_by_the_command(command, nets, tmp_path):
    (folder := tmp_path / "results").mkdir()
    command("mine", nets, "--min-support=2", "--ignore-case", "-o", folder / "lower.jsonl")
    command("mine", nets, "--min-support=2", "-o", folder / "plain.jsonl")
    for patterns in (folder, sorted(folder.iterdir())):
        for call in (pspan.search, pspan.features):
            with pytest.raises(pspan.UsageError, match="different label options"):
                call(patterns, nets)
        assert [pattern.support for pattern in pspan.search(patterns, nets, ignore_case=True)] == [2, 2]
