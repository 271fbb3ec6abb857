"""A JSON schema of the config, with which editors complete its keys and words.

The schema says little about values, because a config spells them freely: 1e4, 2^10, or one number
in place of a list. `kmp plan` checks those. workflow/config.schema.json is the shipped copy:

    ./run python -m kmp.config.json_schema > workflow/config.schema.json
"""

from typing import Any

from pydantic import BeforeValidator
from pydantic.fields import FieldInfo

from kmp._util.files import as_json
from kmp.config import values as v
from kmp.config.experiment import Experiment, StartConfig
from kmp.config.figure import Figure
from kmp.config.hints import UnknownWord
from kmp.config.look import Axes
from kmp.config.schema import Config
from kmp.config.section import Section

# The keys that hold one section, and those that hold several under names of the user's.
_ONE_SECTION: dict[str, type[Section]] = {"start": StartConfig}
_NAMED_SECTIONS: dict[str, type[Section]] = {
    "experiments": Experiment,
    "figures": Figure,
    "panels": Axes,
}


def json_schema() -> str:
    """The text of the schema."""
    heading = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "A kmp study"}
    return as_json(heading | _of_section(Config))


def _of_section(section: type[Section]) -> dict[str, Any]:
    properties = {key: _of_key(key, field) for key, field in section.model_fields.items()}
    return {"type": ["object", "null"], "properties": properties, "additionalProperties": False}


def _of_key(key: str, field: FieldInfo) -> dict[str, Any]:
    if key in _ONE_SECTION:
        return _of_section(_ONE_SECTION[key])
    if key in _NAMED_SECTIONS:
        each_entry = _of_section(_NAMED_SECTIONS[key])
        return {"type": ["object", "null"], "additionalProperties": each_entry}

    (validator,) = [item for item in field.metadata if isinstance(item, BeforeValidator)]
    words = _words_of(validator.func)  # type: ignore[arg-type]
    if not words:
        return {}
    # Editors offer `examples` as completions. Unlike `enum`, they forbid no other spelling.
    return {"examples": words, "items": {"examples": words}}


def _words_of(parse: v.Parser) -> list[Any]:
    """The words that a key takes, as its parser tells when it is given a wrong one."""
    try:
        parse("?")
    except UnknownWord as refusal:
        return refusal.choices
    except ValueError as refusal:
        if str(refusal) == v.FLAG_REMEDY:
            return [True, False]
    return []


if __name__ == "__main__":
    print(json_schema(), end="")
