"""Reading a YAML config into dicts, lists, strings and None. Even numbers are left as strings.

YAML would guess that 1e4 is a word and that 010 is eight. Here nothing is guessed: the strings are
parsed later by `kmp.config.schema`, which knows what each key holds. The place where each key was
written is noted too, so that a mistake can be reported with its file and line.

A `label` is what messages call the source of the text, such as "config.yaml" or "--config".
"""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import yaml

from kmp._util.errors import StudyError
from kmp._util.files import decoded

Values: TypeAlias = dict[str, Any]  # a config or a part of one, whose numbers are still text
KeyPath: TypeAlias = tuple[str, ...]  # such as ("experiments", "chain", "nu")
Origins: TypeAlias = dict[KeyPath, str]  # where each key was written, such as "config.yaml:12"

OPTIONS = "--config"  # the label of values that were given on the command line

# With these limits, a huge text is refused in seconds. Values are counted with aliases expanded.
_MAX_BYTES = 2**20
_MAX_VALUES = 200_000
_MAX_DEPTH = 8
_TOO_LARGE = "too large or too deep. Shorten its lists, and check the brackets and aliases."
_LONG_TEXT = 10_000  # characters; a text this long goes to the quicker parser

_NAMED_SECTIONS = (("experiments",), ("figures",))  # whose keys are names that the user chose
_FREE_TEXT_KEYS = ("title", "legend_title", "xlabel", "ylabel")
_NO_VALUE = ("", "~", "null", "none")


class Document(NamedTuple):
    """The contents of one file, or of `--config`."""

    values: Values
    origins: Origins


def read_file(path: Path, label: str) -> Document:
    """Read a YAML file, or raise a StudyError that says what is wrong with it."""
    try:
        with path.open("rb") as stream:
            data = stream.read(_MAX_BYTES + 1)
    except OSError as error:
        raise StudyError(f"{label}: {error.strerror}. `kmp init` makes a new config.") from None
    if len(data) > _MAX_BYTES:
        raise StudyError(f"{label}: over {_MAX_BYTES:,} bytes. Is this the config?")
    return _read(_without_tabs(decoded(data), label), label, has_lines=True)


def read_options(options: dict[str, Any], label: str) -> Document:
    """Turn values that Snakemake has parsed (`--config`, or a module's `config:`) into strings."""
    text = json.dumps(options, default=str, ensure_ascii=False)  # JSON is YAML too
    return _read(text, label, has_lines=False)


def suits_snakemake(overlay: Path) -> bool:
    """Whether Snakemake, whose parser is stricter than ours, will accept this `--configfile`."""
    for load in (json.loads, yaml.safe_load):
        with suppress(ValueError, TypeError, yaml.YAMLError):
            return isinstance(load(overlay.read_text("utf-8")), dict)
    return False


def _without_tabs(text: str, label: str) -> str:
    """Replace tabs by spaces, but refuse one that indents, since its width is unknown."""
    for number, line in enumerate(text.split("\n"), start=1):
        if re.match(r" *\t\s*[^\s#]", line):
            raise StudyError(f"{label}:{number}: a tab indents this line. Use spaces.")
    return text.replace("\t", " ")


def _read(text: str, label: str, *, has_lines: bool) -> Document:
    try:
        root = _node_tree(text, label)
    except yaml.MarkedYAMLError as error:
        raise StudyError(_syntax_message(error, label)) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise StudyError(f"{label}:{line}: a control character. Save as plain text.") from None
    except RecursionError:
        raise StudyError(f"{label}: nested too deeply. Remove the extra brackets.") from None

    reader = _TreeReader(label, has_lines=has_lines)
    values = None if root is None else reader.read(root, key=(), depth=0)
    if values is None:
        values = {}
    if not isinstance(values, dict):
        raise StudyError(f"{label}:1: expected lines of the form `key: value`.")
    return Document(values, reader.origins)


def _syntax_message(error: yaml.MarkedYAMLError, label: str) -> str:
    mark = error.context_mark if error.problem_mark is None else error.problem_mark
    line = mark.line + 1 if mark else 1
    context = ""
    if error.context_mark:
        context = f" ({error.context} from line {error.context_mark.line + 1})"
    return (
        f"{label}:{line}: not valid YAML: {error.problem}{context}. "
        "Check the indentation, brackets and quotes, and the space after each colon."
    )


def _node_tree(text: str, label: str) -> yaml.Node | None:
    """Parse the text into YAML's nodes, which know their lines and have no types yet.

    PyYAML's own parser reads only 50 kB in a second. libyaml's is quick, but has no limit on depth,
    so the size and depth of a long text are checked before libyaml builds its tree.
    """
    if len(text) < _LONG_TEXT or not yaml.__with_libyaml__:
        return yaml.compose(text, yaml.SafeLoader)

    depth = 0
    for count, event in enumerate(yaml.parse(text, yaml.CSafeLoader)):
        if isinstance(event, yaml.CollectionStartEvent):
            depth += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            depth -= 1
        # These bounds are loose. `_TreeReader` applies the limits themselves, and names the line.
        if count > 2 * _MAX_VALUES or depth > 10 * _MAX_DEPTH:
            raise StudyError(f"{label}: {_TOO_LARGE}")
    return yaml.compose(text, yaml.CSafeLoader)


def _standard_spelling(key: str) -> str:
    return key.lower().replace("-", "_").replace("realiz", "realis").replace("color", "colour")


class _TreeReader:
    """Turns YAML's nodes into dicts, lists, None and text, and notes where each key stands."""

    def __init__(self, label: str, *, has_lines: bool) -> None:
        self.label = label
        self.has_lines = has_lines
        self.origins: Origins = {}
        self.value_count = 0

    def read(self, node: yaml.Node, key: KeyPath, depth: int) -> Any:
        """The value of a node that stands under `key`, inside `depth` lists and mappings."""
        self.value_count += 1
        if self.value_count > _MAX_VALUES or depth > _MAX_DEPTH:
            raise StudyError(f"{self._place(node)}: {_TOO_LARGE}")
        if isinstance(node, yaml.SequenceNode):
            return [self.read(item, key, depth + 1) for item in node.value]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, key, depth + 1)
        assert isinstance(node, yaml.ScalarNode)
        return self._scalar(node, key)

    def _scalar(self, node: yaml.ScalarNode, key: KeyPath) -> str | None:
        if "\N{REPLACEMENT CHARACTER}" in node.value:
            raise StudyError(f"{self._place(node)}: {node.value!a} is not UTF-8. Save as UTF-8.")
        text: str = node.value.strip()
        if text.lower() not in _NO_VALUE:
            return text

        # The text means None, unless it is in quotes and is a title or an axis label.
        is_quoted = bool(node.style)
        if self.label == OPTIONS and text:
            is_quoted = False  # The quotes are not the user's: `read_options` quotes every string.
        if is_quoted and key and key[-1] in _FREE_TEXT_KEYS:
            return text
        return None

    def _mapping(self, node: yaml.MappingNode, parent: KeyPath, depth: int) -> Values:
        copied: Values = {}  # from other mappings, by YAML's `<<`
        written: Values = {}
        places: dict[str, str] = {}
        for key_node, value_node in node.value:
            if not isinstance(key_node, yaml.ScalarNode):
                raise StudyError(f"{self._place(key_node)}: a key must be a word, not a list.")
            name = key_node.value.strip()
            if name == "<<":
                copied = self._aliased(value_node, parent, depth) | copied
                continue

            if parent not in _NAMED_SECTIONS:
                name = _standard_spelling(name)
            key = (*parent, name)
            if name in written:
                raise StudyError(
                    f"{self._place(key_node)}: {'.'.join(key)} is given twice, "
                    f"first at {places[name]}. Keep one."
                )
            written[name] = self.read(value_node, key, depth)
            places[name] = self._place(key_node)
            self.origins[key] = places[name]
        return copied | written

    def _aliased(self, node: yaml.Node, parent: KeyPath, depth: int) -> Values:
        """The keys that `<<` copies from one mapping, or from a list in which the first wins."""
        sources = node.value if isinstance(node, yaml.SequenceNode) else [node]
        copied: Values = {}
        for source in sources:
            values = self.read(source, parent, depth)
            if not isinstance(values, dict):
                raise StudyError(f"{self._place(node)}: `<<` needs an alias of a mapping.")
            copied = values | copied
        return copied

    def _place(self, node: yaml.Node) -> str:
        return f"{self.label}:{node.start_mark.line + 1}" if self.has_lines else self.label
