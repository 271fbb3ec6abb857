"""The tutorial works as it is written, and the output that it shows is what really comes out.

The test follows the page from top to bottom, as a reader does. It runs each `sh` and `python`
block, and saves each `yaml` block as config.yaml. A `text` block must show what the block before
it printed, with `...` for anything that is left out. Spaces and line breaks may differ.

If an output has changed, the failure prints the real one. It also names a copy of the page with
the real outputs filled in, which can replace docs/tutorial.md once the prose has been checked.
"""

import io
import os
import re
import shlex
import subprocess
import sys
import textwrap
from contextlib import redirect_stdout
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from kmp.simulation.processor import NO_FMA_WARNING

from helpers import warm_snakemake
from helpers.studies import ROOT

PAGE = ROOT / "docs/tutorial.md"
BLOCK = re.compile(r"^```(?P<language>\w+)\n(?P<content>.*?)^```", re.DOTALL | re.MULTILINE)

# The reader's install, which tests/project/test_install.py stands in for.
INSTALL = ("python3 -m venv ", "source ", "pip install ")
# This command's output is in a `yaml` block, which is compared and not saved.
SHOW_CONFIG = "cat config.yaml\n"

# These lines depend on the machine. The first is always printed, and the others only if it is slow.
ESTIMATE = re.compile(r"(?<=Estimated time:).*")
PROGRESS = re.compile(r"^ *\d+% of the work done: .*\n", re.MULTILINE)
SLOW_PROCESSOR = f"  Warning: {NO_FMA_WARNING}\n"


def run_command(line):
    """Run one line as a reader's shell would, and return all that it printed."""
    program, *arguments = shlex.split(line)
    if line.startswith(INSTALL):
        return ""
    if program == "cd":
        os.chdir(*arguments)
        return ""
    if program == "snakemake":
        status, output = warm_snakemake.run(Path.cwd(), arguments)
    else:
        done = subprocess.run(
            line, shell=True, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        status = done.returncode
        output = done.stdout
    assert status == 0, f"{line}\n{output}"
    return PROGRESS.sub("", output).replace(SLOW_PROCESSOR, "")


def run_python(code, variables):
    with redirect_stdout(io.StringIO()) as output:
        exec(code, variables)
    return output.getvalue()


def follow(page):
    """Do what the page says. Yield each block that shows output, and what was really printed."""
    variables = {}
    printed = ""
    previous = ""
    for block in BLOCK.finditer(page):
        language, content = block.groups()
        if language == "text" or previous == SHOW_CONFIG:
            yield block, printed
            printed = ""
        else:
            assert not printed, f"the page does not show what this printed:\n{previous}\n{printed}"
            if language == "sh":
                printed = "".join(run_command(line) for line in content.splitlines())
            elif language == "python":
                printed = run_python(content, variables)
            else:
                assert language == "yaml"
                Path("config.yaml").write_text(content, "utf-8")
        previous = content
    assert not printed, f"the page does not show its last output:\n{printed}"


def words_of(output):
    return " ".join(ESTIMATE.sub("", output).split())


def shows(shown, printed):
    """Whether the page's text is what was printed, where `...` stands for anything."""
    pieces = [re.escape(piece.strip()) for piece in words_of(shown).split("...")]
    return re.fullmatch(".*".join(pieces), words_of(printed)) is not None


def wrapped(printed):
    """The output with its long lines broken, to fit the page."""
    lines = [textwrap.fill(line, 100, break_on_hyphens=False) for line in printed.splitlines()]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    ("shown", "is_right"),
    [
        ("slope -0.92\nEstimated time: 9 s\ndone", True),
        ("slope\n-0.92\n...", True),
        ("slope -0.93\n...", False),
        ("slope -0.92", False),
        ("...\ndone\n...\nslope", False),
    ],
)
def test_only_estimates_and_marked_gaps_may_differ(shown, is_right):
    assert shows(shown, "slope -0.92\n  Estimated time: 3 s\ndone\n") == is_right


@pytest.mark.slow
def test_the_tutorial_shows_what_really_comes_out(here, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    page = PAGE.read_text("utf-8")
    wrong = [
        (block, printed) for block, printed in follow(page) if not shows(block["content"], printed)
    ]
    plt.close("all")

    if wrong:
        pytest.fail(differences(page, wrong, renewed=here / PAGE.name), pytrace=False)
    for name in ("figures/correlations.png", "figures/correlations.pdf", "correlations.pdf"):
        assert f"`{name}`" in page
        assert Path(name).exists()


def differences(page, wrong, *, renewed):
    """Describe the blocks that are wrong, and write the page with the real outputs to `renewed`."""
    messages = []
    for block, printed in wrong:
        line = page.count("\n", 0, block.start()) + 1
        messages.append(f"Line {line} shows:\n{block['content']}\nThe real output is:\n{printed}")

    for block, printed in reversed(wrong):  # from the end, so that earlier blocks do not move
        start, end = block.span("content")
        content = wrapped(printed) if block["language"] == "text" else printed
        page = page[:start] + content + page[end:]
    renewed.write_text(page, "utf-8")
    return "\n".join([*messages, f"To accept the real outputs: cp {renewed} {PAGE}"])
