"""Reading YAML as people save it, into dicts, lists, None and *text*.

YAML would guess that 1e4 is a word and 010 is eight. Here nothing is guessed: the schema knows
what each key holds, and parses a file's text as it parses `--config`'s.
"""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

import yaml

from kmp._util.errors import StudyError
from kmp._util.files import decoded

KeyPath: TypeAlias = tuple[str, ...]
Origins: TypeAlias = dict[KeyPath, str]  # where each key was written, such as "config.yaml:12"

OPTIONS = "--config"

_MAX_BYTES, _MAX_VALUES, _MAX_DEPTH = 2**20, 200_000, 8
_SHORT = 10_000  # characters
_TOO_LARGE = "too large or too deep. Shorten its lists, and check the brackets and aliases."
_NAMED_SECTIONS = (("experiments",), ("figures",))
_FREE_TEXT = ("title",), ("xlabel",), ("ylabel",)


def read_file(path: Path, label: str) -> tuple[dict[str, Any], Origins]:
    try:
        with path.open("rb") as stream:
            data = stream.read(_MAX_BYTES + 1)
    except OSError as error:
        raise StudyError(f"{label}: {error.strerror}. `kmp init` makes a new config.") from None
    if len(data) > _MAX_BYTES:
        raise StudyError(f"{label}: over {_MAX_BYTES:,} bytes. Is this the config?")
    return _read(_decode(data, label), label, numbered=True)


def read_options(options: dict[str, Any], label: str) -> tuple[dict[str, Any], Origins]:
    """What Snakemake made of `--config`, or of a module's `config:`."""
    return _read(json.dumps(options, default=str, ensure_ascii=False), label, numbered=False)


def suits_snakemake(overlay: Path) -> bool:
    """Snakemake opens an overlay before we do, and is stricter."""
    for load in (json.loads, yaml.safe_load):
        with suppress(ValueError, TypeError, yaml.YAMLError):
            return isinstance(load(overlay.read_text("utf-8")), dict)
    return False


def _decode(data: bytes, label: str) -> str:
    lines = decoded(data).split("\n")
    for number, line in enumerate(lines, 1):
        if re.match(r" *\t\s*[^\s#]", line):
            raise StudyError(f"{label}:{number}: a tab indents this line. Use spaces.")
    return "\n".join(lines).replace("\t", " ")


def _read(text: str, label: str, numbered: bool) -> tuple[dict[str, Any], Origins]:
    try:
        root = _compose(text, label)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        began = error.context_mark
        within = f" ({error.context} from line {began.line + 1})" if began else ""
        raise StudyError(
            f"{label}:{mark.line + 1 if mark else 1}: not valid YAML: {error.problem}{within}. "
            "Check the indentation, brackets and quotes, and the space after each colon."
        ) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise StudyError(f"{label}:{line}: a control character. Save as plain text.") from None
    except RecursionError:
        raise StudyError(f"{label}: nested too deeply. Remove the extra brackets.") from None
    reader = _Reader(label, numbered)
    values = reader.value(root, ()) if root else None
    if not isinstance(values, dict | None):
        raise StudyError(f"{label}:1: expected lines of the form `key: value`.")
    return values or {}, reader.origins


def _compose(text: str, label: str) -> yaml.Node | None:
    """PyYAML's own parser reads 50 kB in a second. libyaml's is quick, but has no depth limit."""
    if len(text) < _SHORT or not yaml.__with_libyaml__:
        return yaml.compose(text, yaml.SafeLoader)
    depth = 0
    for count, event in enumerate(yaml.parse(text, yaml.CSafeLoader)):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if count > 2 * _MAX_VALUES or depth > 10 * _MAX_DEPTH:
            raise StudyError(f"{label}: {_TOO_LARGE}")
    return yaml.compose(text, yaml.CSafeLoader)


class _Reader:
    def __init__(self, label: str, numbered: bool) -> None:
        self.label, self.numbered = label, numbered
        self.origins: Origins = {}
        self.count = 0

    def place(self, node: yaml.Node) -> str:
        return f"{self.label}:{node.start_mark.line + 1}" if self.numbered else self.label

    def value(self, node: yaml.Node, key: KeyPath, depth: int = 0) -> Any:
        self.count += 1
        if self.count > _MAX_VALUES or depth > _MAX_DEPTH:
            raise StudyError(f"{self.place(node)}: {_TOO_LARGE}")
        if isinstance(node, yaml.SequenceNode):
            return [self.value(item, key, depth + 1) for item in node.value]
        if isinstance(node, yaml.MappingNode):
            return self.mapping(node, key, depth + 1)
        assert isinstance(node, yaml.ScalarNode)
        if "\N{REPLACEMENT CHARACTER}" in node.value:
            raise StudyError(f"{self.place(node)}: {node.value!a} is not UTF-8. Save as UTF-8.")
        text = node.value.strip()
        # Snakemake hands on `--config` without its quotes.
        if key[-1:] in _FREE_TEXT and node.style and not (text and self.label == OPTIONS):
            return text
        return None if text.lower() in ("", "~", "null", "none") else text

    def mapping(self, node: yaml.MappingNode, parent: KeyPath, depth: int) -> dict[str, Any]:
        inherited: dict[str, Any] = {}
        own: dict[str, Any] = {}
        places: dict[str, str] = {}
        for key_node, item in node.value:
            if not isinstance(key_node, yaml.ScalarNode):
                raise StudyError(f"{self.place(key_node)}: a key must be a word, not a list.")
            name = key_node.value.strip()
            if name == "<<":
                for other in item.value if isinstance(item, yaml.SequenceNode) else [item]:
                    values = self.value(other, parent, depth)
                    if not isinstance(values, dict):
                        raise StudyError(f"{self.place(item)}: `<<` needs an alias of a mapping.")
                    inherited = values | inherited
                continue
            if parent not in _NAMED_SECTIONS:
                name = name.lower().replace("-", "_").replace("realiz", "realis")
                name = name.replace("color", "colour")
            key = (*parent, name)
            if name in own:
                raise StudyError(
                    f"{self.place(key_node)}: {'.'.join(key)} is given twice, "
                    f"first at {places[name]}. Keep one."
                )
            own[name] = self.value(item, key, depth)
            self.origins[key] = places[name] = self.place(key_node)
        return inherited | own
