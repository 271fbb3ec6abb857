"""`kmp init --starter` writes a short study, with a schema for the user's editor."""

import json

import jsonschema
import pytest
import yaml

from kmp.cli import main
from kmp.config.json_schema import json_schema
from kmp.figure_specs.kinds import KINDS

from helpers.studies import ROOT, edit, snakemake

SCHEMA = ROOT / "workflow/config.schema.json"
CONFIGS = [ROOT / "config.yaml", ROOT / "workflow/starter.yaml", *ROOT.glob("examples/*.yaml")]


@pytest.fixture
def starter(here):
    main(["init", "--starter", "study"])
    return here / "study"


def test_the_starter_is_short_and_points_at_its_schema(starter):
    lines = (starter / "config.yaml").read_text().splitlines()
    assert len(lines) <= 25
    schema = lines[0].removeprefix("# yaml-language-server: $schema=")
    assert (starter / schema).read_text() == SCHEMA.read_text()


def test_plain_init_still_copies_the_papers_config(here):
    main(["init", "study"])
    assert (here / "study/config.yaml").read_text() == (ROOT / "config.yaml").read_text()
    assert not (here / "study" / SCHEMA.name).exists()


@pytest.mark.slow
def test_the_starter_builds_a_report_under_its_own_title(starter):
    edit(starter / "config.yaml", "title: How", "title: <b>How")
    console = snakemake(starter)
    assert "Verification passed" in console
    assert "Warning" not in console
    report = (starter / "results/report.html").read_text()
    assert "<h1>&lt;b&gt;How the correlations fall" in report
    assert "Replication report" not in report


def test_the_shipped_schema_is_that_of_the_models():
    assert SCHEMA.read_text() == json_schema(), "renew it as config/json_schema.py says"


def test_the_schema_offers_the_kinds_of_figure():
    figure = json.loads(json_schema())["properties"]["figures"]["additionalProperties"]
    assert figure["properties"]["kind"]["examples"] == list(KINDS)


@pytest.mark.parametrize("config", sorted(CONFIGS), ids=lambda path: path.name)
def test_the_schema_accepts_what_we_ship(config):
    jsonschema.validate(yaml.safe_load(config.read_text()), json.loads(json_schema()))


def test_the_schema_refuses_an_unknown_key():
    with pytest.raises(jsonschema.ValidationError, match="duraton"):
        jsonschema.validate({"experiments": {"a": {"duraton": 1}}}, json.loads(json_schema()))
