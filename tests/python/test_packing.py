"""`pspan.pack`, and the options of a nightly run."""

import json

import pytest

import pspan


def test_sync_follows_a_folder(chain, write_nets, tmp_path):
    folder, reservoir = tmp_path / "models", tmp_path / "nets, dropped 7 (now)"
    folder.mkdir()
    for name in "abc":
        write_nets(folder / f"{name}.jsonl", chain(name, "x"))
    assert pspan.pack(folder, reservoir, sync=True) == pspan.Packed(added=3, dropped=0, nets=3)
    (folder / "a.jsonl").unlink()
    write_nets(folder / "b.jsonl", chain("b", "y"))
    packed = pspan.pack(folder, reservoir, sync=True, changes=tmp_path / "changes.csv", stats=tmp_path / "pack.json")
    assert (tmp_path / "changes.csv").read_text("utf-8-sig") == "net,change\na,removed\nb,edited\n"
    assert packed.stats == pspan.RunRecord.read(tmp_path / "pack.json")
    assert packed.stats.files_read >= 1
    assert packed.stats.started.endswith("Z")
    assert (packed.added, packed.dropped, packed.kept) == (1, 2, 1)
    assert pspan.mine(reservoir, 1, where=True) == pspan.mine(folder, 1, where=True)


def test_since_gives_the_patterns_whose_support_has_changed(chain, tmp_path):
    earlier = tmp_path / "earlier.jsonl"
    pspan.mine([chain(name, label) for name, label in zip("abcd", "xxyy", strict=True)], 2, output=earlier)
    nets = [chain(name, "x") for name in "abc"]
    changes = pspan.mine(nets, 2, since=earlier)
    assert [(change.transitions[0].label, change.supports) for change in changes] == [("y", (2, None)), ("x", (2, 3))]
    assert pspan.Change.from_dict(changes[0].to_dict()) == changes[0]
    assert "support 2 → infrequent" in changes._repr_html_()
    assert pspan.count(nets, 2, since=earlier) == 2
    with pytest.raises(pspan.UsageError, match="--maximal"):
        pspan.mine(nets, 2, since=earlier, maximal=True)
    pytest.importorskip("pandas")
    assert list(changes.to_frame()["support_before"]) == [2, 2]


def test_a_reservoir_changes_only_as_an_option_says(chain, tmp_path):
    nets = [chain(f"n{number}", "x") for number in range(1001)]
    assert pspan.pack(nets, tmp_path / "nets") == pspan.Packed(1001, 0, 1001)
    with pytest.raises(pspan.PspanError, match="append"):
        pspan.pack(nets[0], tmp_path / "nets")
    assert pspan.pack(nets[0], tmp_path / "nets", append=True, skip_stored=True) == pspan.Packed(0, 0, 1001)
    assert pspan.pack(nets[0], tmp_path / "nets", force=True) == pspan.Packed(1, 0, 1)
    with pytest.raises(pspan.UsageError, match="not a dict"):
        pspan.pack({"key": tmp_path / "nets"}, tmp_path / "other")


def test_a_skipped_file_is_a_warning(data, tmp_path):
    (tmp_path / "bad.pnml").write_text("<pnml>")
    with pytest.warns(pspan.PspanWarning, match=r"bad\.pnml"):
        assert pspan.pack([data / "hiring.pnml", tmp_path / "bad.pnml"], tmp_path / "nets", skip_invalid=True).nets == 1


def test_a_state_keeps_the_counts_and_changes_no_pattern(reservoir, tmp_path):
    fresh = pspan.mine(reservoir, 8)
    first, second = (pspan.mine(reservoir, 8, state=tmp_path / "state") for _ in range(2))
    assert first == second == fresh
    assert (first.stats.counted, second.stats.counted) == (fresh.stats.nets, 0)


def test_a_limit_says_from_which_support_nothing_is_missing(chain, endless):
    assert pspan.mine(endless, 2, max_size=1).stats.complete_to == 2
    with pytest.raises(pspan.LimitError) as raised:
        pspan.count([endless, *(chain(name, "common") for name in "xyz")], 2, time_limit=2)
    assert raised.value.complete_to == raised.value.stats.complete_to == 3


def test_complete_only_leaves_no_partial_patterns(endless):
    with pytest.raises(pspan.LimitError, match="time limit") as raised:
        pspan.mine(endless, 2, time_limit=0.5, complete_only=True)
    assert (raised.value.patterns, raised.value.count) == ([], 0)


def test_a_record_of_an_earlier_release_is_read(data, tmp_path):
    stats = pspan.mine(data, 8, stats=tmp_path / "run.json").stats
    record = json.loads((tmp_path / "run.json").read_text())
    for name in "complete_to", "counted", "groups", "tested":
        del record[name]
    (tmp_path / "run.json").write_text(json.dumps(record))
    earlier = pspan.RunRecord.read(tmp_path / "run.json")
    assert (earlier.nets, earlier.counted, stats.counted) == (stats.nets, None, stats.nets)
