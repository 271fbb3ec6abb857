"""The key `reuse`: a build reads shards from other folders, says so, and never alters them."""

import json
import shutil

import pandas as pd
import pytest

from kmp.cli import main
from kmp.study import published
from kmp.study.plan import read_plan

from helpers.studies import new_study, ran, shards, small, snakemake, would_run, write_config

pytestmark = pytest.mark.xdist_group("reuse")

FOLDER = "../co-author's $(touch x) {a} <b>"


def config(**top_level_keys):
    """Two runs, each of one brief shard. A build makes both in one job."""
    return small(top_level_keys, nu=[4, 8])


def contents(folder):
    return {
        path: (path.read_bytes(), path.stat().st_mtime_ns)
        for path in folder.rglob("*")
        if path.is_file()
    }


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A study that has simulated everything itself."""
    folder = new_study(tmp_path_factory.mktemp("original"), config())
    snakemake(folder)
    return folder


@pytest.fixture
def study(tmp_path):
    return new_study(tmp_path / "study", config(reuse=[FOLDER]))


@pytest.fixture
def folder(original, study):
    """A copy of the original's shards, which `study` reuses."""
    return shutil.copytree(original / "results/shards", (study / FOLDER).resolve())


@pytest.fixture(scope="module")
def reusing(original, tmp_path_factory):
    """A finished study that reused everything, and what its build printed."""
    study = new_study(tmp_path_factory.mktemp("reusing") / "study", config(reuse=[FOLDER]))
    shutil.copytree(original / "results/shards", (study / FOLDER).resolve())
    return study, snakemake(study)


def plan_of(study, capsys):
    main(["plan", str(study)])
    return capsys.readouterr().out


def first_shard(study):
    shard, _ = read_plan([study / "config.yaml"]).shards.values()
    return shard


def forge(shard, folder):
    """Give a shard other numbers, in a file whose own checksum and identity are right."""
    sums = shard.read(folder / shard.file_name)
    name = next(name for name, value in sums._asdict().items() if getattr(value, "size", 0) > 1)
    shard.write(folder / shard.file_name, sums._replace(**{name: 1.5 * getattr(sums, name)}))


def test_reused_shards_give_the_same_results_without_simulating(original, reusing):
    study, _ = reusing
    assert "simulate" not in ran(study)
    assert not shards(study)
    for name in ("results/trial/cells.csv", "results/verification.csv", "figures/picture.png"):
        assert (study / name).read_bytes() == (original / name).read_bytes()


def test_every_record_says_that_the_shards_were_reused(reusing):
    study, console = reusing
    assert "2 needed, 0 already stored and 2 reused" in console
    assert f"Shards read from {FOLDER} instead of being simulated: 2" in console
    report = (study / "results/report.html").read_text()
    for text in (console, report, (study / "results/verified.txt").read_text()):
        assert "Reused: 2 of 2 shards" in text
    assert "{a} &lt;b&gt;" in report

    manifest = json.loads((study / "results/manifest.json").read_text())
    assert list(manifest["reused_shards"].values()) == [FOLDER, FOLDER]
    assert pd.read_csv(study / "results/shard_checksums.csv")["reused"].all()


def test_a_study_without_the_key_has_no_trace_of_it(original):
    for name in ("manifest.json", "shard_checksums.csv", "verified.txt"):
        assert "reuse" not in (original / "results" / name).read_text().lower()


def test_a_study_that_reused_everything_is_then_up_to_date(reusing, capsys):
    study, _ = reusing
    assert would_run(study) == {}
    assert "up to date" in plan_of(study, capsys)


def test_without_the_key_the_same_study_simulates_everything(reusing):
    study, _ = reusing
    assert would_run(study, "--config", "reuse=[]")["simulate"] == 1


@pytest.mark.slow
def test_a_damaged_shard_alone_is_simulated_and_the_folder_is_never_touched(study, folder):
    damaged, _ = sorted(folder.glob("*/*.npz"))
    damaged.write_bytes(damaged.read_bytes()[:-100])
    (folder / ".left.unfinished").touch()
    before = contents(folder)

    console = snakemake(study)
    assert f"{damaged.parent.name}/{damaged.name} is truncated or altered" in console
    assert "Reused: 1 of 2 shards" in console
    assert [path.parent.name for path in shards(study)] == [damaged.parent.name]

    for arguments in (["prune"], ["--delete-all-output"], ["clean"]):
        snakemake(study, *arguments)
    assert contents(folder) == before


@pytest.mark.slow
def test_verification_rejects_a_reused_shard_that_has_become_wrong(study, folder):
    snakemake(study)
    forge(first_shard(study), folder)
    console = snakemake(study, ok=False)
    assert "Verification FAILED" in console
    assert "Reused: 2 of 2 shards" in console


def write_parent_workflow(folder, **keys):
    write_config(folder, config(**keys))
    (folder / "Snakefile").write_text(
        "from kmp.study.paths import WORKFLOW\n"
        "configfile: 'config.yaml'\n"
        "module chains:\n"
        "    snakefile: WORKFLOW / 'main.smk'\n"
        "    config: config\n"
        "    prefix: 'a'\n"
        "use rule * from chains as chains_*\n"
    )


@pytest.mark.slow
def test_a_modules_prefix_does_not_move_the_folder(original, tmp_path):
    shutil.copytree(original / "results/shards", tmp_path / "theirs")
    write_parent_workflow(tmp_path, reuse=["theirs"])
    assert "Reused: 2 of 2 shards" in snakemake(tmp_path, "a/results/verified.txt")


def test_a_parent_workflow_keeps_its_own_key_of_that_name(tmp_path):
    write_parent_workflow(tmp_path, reuse=True)
    console = snakemake(tmp_path, "--dry-run", "a/results/verified.txt")
    assert "are left to the parent workflow: reuse" in console


def test_a_shard_under_anothers_name_is_not_taken(study, folder, capsys):
    first, second = folder.glob("*/*.npz")
    shutil.copy(first, second)
    plan = plan_of(study, capsys)
    assert f"{second.parent.name}/{second.name} is foreign" in plan
    assert "and 1 reused" in plan


def test_a_shard_that_differs_from_the_published_one_is_not_taken(
    study, folder, capsys, monkeypatch
):
    monkeypatch.setattr(published, "checksums", lambda: {first_shard(study).name: "0" * 32})
    plan = plan_of(study, capsys)
    assert "does not hold the published numbers, so it is simulated again" in plan
    assert "and 1 reused" in plan


def test_a_later_folder_makes_up_for_a_damaged_shard(study, folder, capsys):
    shutil.copytree(folder, study / "spare")
    write_config(study, config(reuse=[FOLDER, "spare"]))
    (folder / first_shard(study).file_name).write_bytes(b"")
    plan = plan_of(study, capsys)
    assert "so another copy is used" in plan
    assert "and 2 reused" in plan


def test_the_studys_own_shards_come_first(study, folder, capsys):
    shutil.copytree(folder, study / "results/shards")
    assert "2 already stored and 0 reused" in plan_of(study, capsys)


def test_a_folder_that_serves_no_run_gets_a_warning(study, folder, capsys):
    write_config(study, config(reuse=[FOLDER], seed=2))
    assert "has none of the missing shards" in plan_of(study, capsys)


def test_the_estimate_leaves_out_what_is_reused(study, folder, monkeypatch):
    estimated = []
    monkeypatch.setattr("kmp.study.summary.estimate", lambda jobs, cores: estimated.append(jobs))
    main(["plan", str(study)])
    shutil.rmtree(folder)
    folder.mkdir()
    main(["plan", str(study)])
    with_reuse, without = estimated
    assert len(without) == len(with_reuse) + 2  # one job that simulates, and the compilation


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (["missing"], "there is no folder"),
        (["config.yaml"], "there is no folder"),
        (["results/shards"], "builds write in and delete from"),
        (["results/copy"], "builds write in and delete from"),
        (["link"], "builds write in and delete from"),
        (["other"], "add /results/shards to the path"),
        (["other/results"], "add /shards to the path"),
        ([["other"]], "give a list of folders"),
        ({"a": "b"}, "give a list of folders"),
    ],
)
def test_an_unsuitable_folder_is_refused_in_one_line(study, value, words):
    for name in ("results/shards", "results/copy", "other/results/shards"):
        (study / name).mkdir(parents=True)
    (study / "link").symlink_to("results/shards")
    write_config(study, config(reuse=value))
    with pytest.raises(SystemExit) as refusal:
        main(["plan", str(study)])
    (line,) = str(refusal.value).splitlines()
    assert "config.yaml:" in line
    assert ": reuse is " in line
    assert words in line


def test_a_build_refuses_a_missing_folder_before_it_writes(study):
    console = snakemake(study, ok=False)
    assert "there is no folder" in console
    assert "Traceback" not in console
    assert not (study / "results").exists()


def test_a_spot_check_passes_on_true_shards_and_writes_nothing(study, folder, capsys):
    before = contents(study.parent)
    main(["spot-check", str(study)])
    assert "Spot check passed: 2 of 2 shards" in capsys.readouterr().out
    assert contents(study.parent) == before


def test_a_spot_check_can_choose_any_shard(study, folder, capsys):
    for _ in range(30):
        main(["spot-check", str(study), "--shards", "1"])
    printed = capsys.readouterr().out
    assert printed.count("passed: 1 of 2 shards") == 30
    assert "trial at ν = 4" in printed
    assert "trial at ν = 8" in printed


def test_a_spot_check_stops_when_its_time_is_up(study, folder, capsys, monkeypatch):
    monkeypatch.setattr("kmp.study.spot_check._expected_seconds", lambda shard: 61)
    main(["spot-check", str(study)])
    assert "passed: 1 of 2 shards" in capsys.readouterr().out


def test_a_spot_check_fails_on_a_forged_shard(study, folder):
    shard = first_shard(study)
    forge(shard, folder)
    with pytest.raises(SystemExit, match=f"FAILED.*{shard.file_name}"):
        main(["spot-check", str(study)])


def test_a_spot_check_fails_on_a_damaged_shard(study, folder):
    (folder / first_shard(study).file_name).write_bytes(b"")
    with pytest.raises(SystemExit, match=r"FAILED.*truncated"):
        main(["spot-check", str(study)])


@pytest.mark.parametrize("keys", [{}, {"reuse": [FOLDER], "seed": 2}])
def test_a_spot_check_of_nothing_does_not_pass(study, folder, keys):
    write_config(study, config(**keys))
    with pytest.raises(SystemExit, match="nothing to check"):
        main(["spot-check", str(study)])
