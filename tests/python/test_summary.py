"""`summarize` from Python."""

import json

import pytest

import pspan


def test_the_summary_is_that_of_the_command(command, data):
    records = [json.loads(line) for line in command("summarize", data, "--where", "--format=jsonl").splitlines()]
    summary = pspan.summarize(data, where=True)
    assert records
    assert summary == [pspan.Fragment.from_dict(record) for record in records]
    assert [(one.id, one.saving, one.uses, one.used_in, one.size) for one in summary] == [
        tuple(record[key] for key in ("id", "saving", "uses", "used_in", "size")) for record in records
    ]
    assert summary.saving == sum(record["saving"] for record in records)
    assert summary.covered == len({(name, step) for one in summary for name, steps in one.nets for step in steps})
    assert summary.stats.patterns == len(records)
    assert pspan.Fragment.from_dict(summary[0].to_dict()) == summary[0]


def test_options_reach_the_command(data):
    whole = pspan.summarize(data, min_size=4, where=True)
    cut = pspan.summarize(data, min_size=4, top=2, examples=1)
    assert min(fragment.size for fragment in whole) >= 4
    assert [(one.id, one.nets) for one in cut] == [(one.id, one.nets[:1]) for one in whole[:2]]
    with pytest.raises(TypeError, match="min_support"):
        pspan.summarize(data, min_support=2)


def test_fragments_can_be_searched_for(data):
    summary = pspan.summarize(data)
    for fragment, found in zip(summary, pspan.search(summary, data), strict=True):
        assert found.id == fragment.id
        assert found.support >= fragment.used_in


def test_a_notebook_draws_a_summary_and_a_fragment(data):
    best = pspan.summarize(data)[:3]
    assert best._repr_html_().count("<svg") == 3
    assert f"save {best.saving}." in best._repr_html_()
    assert best[0]._repr_svg_().count("<rect") == best[0].size


def test_a_limit_raises_an_error_that_holds_the_summary(reservoir):
    with pytest.raises(pspan.LimitError) as raised:
        pspan.summarize(reservoir, max_memory="4K")
    assert isinstance(raised.value.summary, pspan.Summary)
    assert raised.value.stats.stopped_by == "memory"


def test_blocks_are_those_of_the_command(command, data):
    lines = command("summarize", data, "--blocks", "--format=jsonl").splitlines()
    blocks = pspan.summarize(data, blocks=True)
    assert blocks == [pspan.Fragment.from_dict(json.loads(line)) for line in lines]
    assert 0 < blocks.saving < pspan.summarize(data).saving
