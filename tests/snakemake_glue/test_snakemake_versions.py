"""What we borrow from Snakemake is listed, and a version that lacks it delivers nothing stale."""

import ast
import dataclasses
import inspect
import shutil
import tomllib

import pytest
import snakemake.api  # noqa: F401  (its modules can be imported only in this order)
from snakemake.settings import types as settings

from kmp.snakemake_glue import private_api
from kmp.study.receipts import Job

from helpers.studies import ROOT, deliverables, edit, new_study, small
from helpers.studies import snakemake as build

pytestmark = pytest.mark.xdist_group("versions")

LISTED = {
    n for each in (private_api.REPLACED, private_api.READ) for n in " ".join(each.values()).split()
}
THEIRS = {"workflow", "_workflow", "host", "dag", "job", "rule", "script", "scheduler", "shell"}


def test_the_list_has_all_that_the_code_takes_from_snakemakes_objects_and_no_more():
    def chain(node):
        if isinstance(node, ast.Attribute):
            return [*chain(node.value), node.attr]
        return [getattr(node, "id", "")]

    texts = [path.read_text() for path in ROOT.glob("src/kmp/snakemake_glue/*.py")]
    texts = [text for text in texts if "OLDEST, TOO_NEW =" not in text]
    chains = [chain(node) for text in texts for node in ast.walk(ast.parse(text))]
    used = {names[-1] for names in chains if THEIRS & set(names[:-1])}
    classes = [each for _, each in inspect.getmembers(settings, dataclasses.is_dataclass)]
    public = {field.name for each in classes for field in dataclasses.fields(each)}
    public |= {name for name in used if name.endswith("_settings")} | {"get_path_or_uri"}
    ours = {*Job._fields, *dir(dict), *dir(list), "children", "release", "studies"}
    assert used
    assert used - public - ours <= LISTED
    everything = "".join(texts) + (ROOT / "workflow/rules/common.smk").read_text()
    assert not [name for name in LISTED if name not in everything]
    assert len(" ".join(private_api.REPLACED.values()).split()) == 7


def test_the_range_is_the_same_everywhere():
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert "snakemake>={}.{},<{}".format(*private_api.OLDEST, private_api.TOO_NEW[0]) in needs


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    build(folder := new_study(tmp_path_factory.mktemp("versions"), small()))
    edit(folder / "results/trial/cells.csv", "time", "mine")
    return folder


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("snakemake.__version__ = '9.19.0'", "9.19.0 is outside the range"),
        ("snakemake.__version__ = '10.0.1'", "10.0.1 is outside the range"),
        ("del snakemake.workflow.Workflow._build_dag", "lacks _build_dag in workflow:Workflow"),
        ("snakemake.api.DAGApi.execute_workflow = lambda: 0", "lacks execute in api:DAGApi"),
        # It still names our method, but decides without it.
        (
            "async def idle(dag, **_): dag.reason\nsnakemake.dag.DAG.update_needrun = idle",
            "would leave an output that is out of date",
        ),
    ],
    ids=range(5),
)
def test_another_snakemake_is_named_in_one_line_before_anything_is_touched(
    built, tmp_path, change, words
):
    study = shutil.copytree(built, tmp_path / "study")
    edit(study / "Snakefile", "include:", f"import snakemake.api\n{change}\ninclude:")
    (line,) = build(study, ok=False).splitlines()
    assert line.startswith("kmp: Snakemake ") and words in line
    assert deliverables(study) == deliverables(built)
