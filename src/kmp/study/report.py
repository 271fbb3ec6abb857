"""The replication report: one page that needs no other file."""

import base64
import math
from pathlib import Path

import jinja2

from kmp.study import paths, recipes, summary
from kmp.study.plan import Plan
from kmp.tables import read_csv
from kmp.verification.agreement import verdict


def report(plan: Plan) -> str:
    verification, claims = read_csv(Path(paths.VERIFICATION)), read_csv(Path(paths.CLAIMS))
    passed, line = verdict(verification, claims)
    checks = verification.groupby("experiment", sort=False).agg(
        {"points": "sum", "unjudged": "sum", "failures": "sum", "worst_score": "max"}
    )
    pictures = {name: Path(paths.PREVIEW.format(figure=name)).read_bytes() for name in plan.figures}
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(
        Path(__file__).with_suffix(".html").read_text("utf-8")
    )
    return template.render(
        config=plan.config,
        passed=passed,
        verdict=line,
        claims=claims.fillna({"nu": 0}).to_dict("records"),
        checks=checks.to_dict("index"),
        figures={
            name: (base64.b64encode(picture).decode(), summary.caption(plan, name))
            for name, picture in pictures.items()
        },
        experiments={
            name: summary.parameters(plan.config.experiments[name], runs)
            for name, runs in plan.experiments.items()
        },
        versions=recipes.versions(),
        with_error=with_error,
    )


def with_error(value: float, error: float) -> str:
    """Both to the second significant digit of the error."""
    if not (error > 0 and math.isfinite(value + error)):
        return f"{value:.4g} ± {error:.2g}"
    size = math.floor(math.log10(max(abs(value), error)))
    power = 0 if -4 < size < 5 else size
    digits = max(1 - math.floor(math.log10(error)) + power, 0)
    text = f"{value / 10**power:.{digits}f} ± {error / 10**power:.{digits}f}"
    return f"({text})e{power}" if power else text
