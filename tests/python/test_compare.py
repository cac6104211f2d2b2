"""`pspan.compare` and `pspan.features`."""

import json
import math
import pickle
import sys

import pytest

import pspan


@pytest.fixture
def failed(chain):
    return [chain(f"failed {number}", "open", "Skip check" if number else "check") for number in range(12)]


@pytest.fixture
def passed(chain):
    return [chain(f"passed {number}", "open", "check") for number in range(10)]


def test_findings_are_those_of_the_command(command, write_nets, failed, passed, tmp_path):
    files = write_nets(tmp_path / "failed.jsonl", *failed), write_nets(tmp_path / "passed.jsonl", *passed)
    records = list(map(json.loads, command("compare", *files, "--format=jsonl", "--where").splitlines()))
    comparison = pspan.compare(*files, where=True)
    assert comparison == list(map(pspan.Finding.from_dict, records))
    assert comparison.groups == comparison.stats.groups == ((str(files[0]), 12), (str(files[1]), 10))
    assert {finding.supports for finding in comparison} == {(11, 0), (1, 10)}
    best = comparison[0]
    assert best.adjusted_p == pytest.approx(10**best.log10_p * comparison.tested)
    assert best.log10_p == pytest.approx(math.log10(2 * 12 / math.comb(22, 11)))
    assert pspan.Finding.from_dict(best.to_dict()) == pickle.loads(pickle.dumps(best)) == best


def test_groups_may_be_given_in_any_form(write_nets, failed, passed, tmp_path):
    expected = pspan.compare(failed, passed)
    assert expected.groups == (("first", 12), ("second", 10))
    files = [write_nets(tmp_path / f"{net.name}.jsonl", net) for net in failed + passed]
    assert pspan.compare([*files[:5], *failed[5:]], files[12:]) == expected
    named = pspan.compare(
        {"one": files[0], "rest": write_nets(tmp_path / "rest", *failed[1:])},
        {"all": files[12]} | dict(enumerate(passed[1:])),
        where=True,
    )
    assert {"one", "rest/failed 1", "all", "0"} <= {net.name for finding in named for net in finding.nets}

    groups = {net.name: net in failed for net in failed + passed}
    by_dict = pspan.compare(passed + failed, groups=groups)
    assert (by_dict, by_dict.groups) == (expected, (("True", 12), ("False", 10)))
    (tmp_path / "groups.csv").write_text("net,group\n" + "".join(f"{net},{group}\n" for net, group in groups.items()))
    assert pspan.compare(files, groups=tmp_path / "groups.csv") == expected


def test_wrong_groups_are_refused(data, failed):
    with pytest.raises(pspan.UsageError, match="either"):
        pspan.compare(failed)
    with pytest.raises(pspan.UsageError, match="alpha"):
        pspan.compare(failed, data, alpha=2)
    with pytest.raises(pspan.PspanError, match="both groups"):
        pspan.compare([failed[0], data / "hiring.pnml"], data)


def test_a_comparison_draws_itself(failed, passed):
    comparison = pspan.compare(failed + passed, groups={net.name: f"<{net.name[:6]}>" for net in failed + passed})
    page = comparison._repr_html_()
    assert page.count("<svg") == 2 and comparison[1:]._repr_html_().count("<svg") == 1
    assert "&lt;failed&gt; (12 nets)" in page and "in 11 of 12 (92%) against 0 of 10 (0%)" in page
    assert comparison[0]._repr_svg_().startswith("<svg")


def test_a_limit_keeps_the_findings(failed, passed, script, monkeypatch):
    expected = pspan.compare(failed, passed)
    monkeypatch.setenv("PSPAN", script('pspan "$@"; exit 3'))
    with pytest.raises(pspan.ComparisonLimitError) as raised:
        pspan.compare(failed, passed)
    assert raised.value.comparison == raised.value.patterns == expected


def test_the_matrix_is_what_search_finds(data):
    patterns = pspan.mine(data, 4, closed=True, where=True)
    names, matrix = pspan.features(patterns, data)
    assert len(names) == patterns.stats.nets
    holders = [{net.name for net in pattern.nets} for pattern in patterns]
    assert matrix.toarray().tolist() == [[int(name in nets) for nets in holders] for name in names]


@pytest.mark.filterwarnings("error")
def test_every_net_has_a_row_and_every_pattern_a_column(chain):
    nets = {"z # 1:2": chain("", "a", "b", "a"), "none\n": chain("", "c"), "b": chain("", "b")}
    patterns = [chain("p", "b"), chain("q", "a"), chain("r", "absent")]
    names, matrix = pspan.features(patterns, nets, occurrences=True)
    assert (names, matrix.toarray().tolist()) == (list(nets), [[1, 2, 0], [0, 0, 0], [1, 0, 0]])
    assert pspan.features([], nets).matrix.shape == (3, 0)
    assert pspan.features(patterns[2], nets).matrix.nnz == 0


@pytest.mark.parametrize(
    "options",
    [{"labels": "none"}, {"ignore_case": True}, {"relabel": {"^.": ""}}, {"similar_labels": True}],
    ids=["mode", "case", "a rule that would act twice", "similar"],
)
def test_patterns_remember_their_label_options(chain, options):
    nets = [chain("x", "Send bill", "Pay"), chain("y", "send bill", "pay")]
    for found in pspan.mine(nets, 2, closed=True, min_size=2, **options), pspan.mine(nets, 2, **options):
        kept = [pattern for pattern in found if pattern.size == 2]
        assert pspan.features(kept, nets).matrix.toarray().tolist() == [[1], [1]]
        assert pspan.search(found, nets) == pspan.search(found, nets, **options) == found
        assert [pspan.Pattern.from_dict(one.to_dict()).label_options for one in kept] == [found[0].label_options]


def test_patterns_in_a_file_bring_their_options_and_a_map_is_given_again(command, chain, write_nets, tmp_path):
    nets = write_nets(tmp_path / "nets.jsonl", chain("x", "Bill"), chain("y", "invoice"))
    (table := tmp_path / "map.csv").write_text("label,same_as\ninvoice,bill\n")
    command("mine", nets, "--min-support=2", "--ignore-case", "--label-map", table, "-o", tmp_path / "found.pnml")
    assert [pattern.support for pattern in pspan.search(tmp_path / "found.pnml", nets, label_map=table)] == [2]
    with pytest.raises(pspan.UsageError, match="label map"):
        pspan.search(tmp_path / "found.pnml", nets)


@pytest.mark.parametrize("dtype", ["object", "string", "category", "Int64", "float64"])
def test_a_missing_group_is_no_group(failed, passed, dtype):
    import pandas as pd

    groups = pd.Series({net.name: 1 for net in failed} | {net.name: 2 for net in passed}, dtype="object")
    groups[failed[0].name] = None
    for given in groups.astype(dtype), groups.astype(dtype).to_dict():
        with pytest.warns(pspan.PspanWarning, match="no row with a group"):
            comparison = pspan.compare(failed + passed, groups=given)
        assert [group.nets for group in comparison.groups] == [len(failed) - 1, len(passed)]


def test_findings_and_fragments_remember_theirs_and_unlike_ones_are_refused(chain, failed, passed):
    findings = pspan.compare(failed, passed, ignore_case=True)
    assert pspan.features(findings, failed).matrix.sum(axis=0).tolist() == [one.supports[0] for one in findings]
    assert pspan.features(pspan.summarize(failed, labels="none"), passed).matrix.nnz == len(passed)
    mixed = [*findings, *pspan.mine(failed, top=1)]
    with pytest.raises(pspan.UsageError, match="ignore_case"):
        pspan.features(mixed, failed)
    assert pspan.features(mixed, failed, ignore_case=True).matrix.shape == (12, 3)


def test_features_has_no_partial_matrix_and_names_what_it_needs(chain, reservoir, monkeypatch):
    with pytest.raises(pspan.SearchLimitError):
        pspan.features(chain("p", "a"), reservoir, max_memory="1K")
    monkeypatch.setitem(sys.modules, "scipy.sparse", None)
    with pytest.raises(ImportError, match=r"pspan\[features\]"):
        pspan.features(chain("p", "a"), reservoir)
