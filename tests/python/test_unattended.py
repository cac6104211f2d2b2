"""The run record, progress lines and interruptions, from Python."""

import json
import pickle
import re
import tempfile

import pytest

import pspan


def test_a_result_carries_the_record_of_its_run(data):
    patterns = pspan.mine(data, "20%", threads=1)
    stats = patterns.stats
    assert (stats.status, stats.error, stats.stopped_by, stats.threads) == (0, None, None, 1)
    assert (stats.patterns, stats.min_support) == (len(patterns), -(-stats.nets // 5))
    assert stats.version == pspan.version()
    assert 0 < stats.seconds["growing"] < stats.seconds["total"]
    assert pickle.loads(pickle.dumps(patterns)).stats == stats
    assert pspan.search(patterns[:2], data).stats.patterns == 2


def test_the_record_has_every_field_of_the_file(data, tmp_path):
    path = tmp_path / "run.json"
    count = pspan.count(data, 5, stats=path)
    stats = pspan.RunRecord.read(path)
    assert stats.patterns == count
    assert {name: getattr(stats, name) for name in stats.__slots__} == json.loads(path.read_text())
    assert pspan.mine(data, 6, stats=path).stats == pspan.RunRecord.read(path) != stats


def test_errors_carry_the_record_but_never_an_older_one(data, endless, tmp_path):
    with pytest.raises(pspan.LimitError) as raised:
        pspan.count(endless, 2, time_limit=0.2)
    assert (raised.value.stats.stopped_by, raised.value.stats.patterns) == ("time", raised.value.count)
    with pytest.raises(pspan.PspanError) as raised:
        pspan.mine(tmp_path / "absent", 2, stats=tmp_path / "run.json")
    assert (raised.value.stats.status, raised.value.stats.error) == (1, str(raised.value))
    with pytest.raises(pspan.UsageError) as raised:
        pspan.mine(data, stats=tmp_path / "run.json")
    assert raised.value.stats is None


def test_mining_needs_no_folder_for_temporary_files(data, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    patterns = pspan.mine(data, top=1)
    assert (len(patterns), patterns.stats) == (1, None)


def test_progress_goes_to_standard_error_and_not_into_the_message(endless, capsys):
    with pytest.raises(pspan.LimitError) as raised:
        pspan.count(endless, 2, time_limit=1, progress=0.01)
    assert re.match(r"progress: [\d.]+ s, ", capsys.readouterr().err)
    assert "progress" not in str(raised.value)


@pytest.mark.parametrize("ending", ["exit 130", "kill -INT $$"])
def test_an_interruption_reads_alike_from_a_program_and_from_the_terminal(data, script, monkeypatch, ending):
    monkeypatch.setenv("PSPAN", script(f"echo interrupted >&2; {ending}"))
    with pytest.raises(pspan.PspanError, match=r"^interrupted$"):
        pspan.mine(data, 5)
