"""`train labels` and `evaluate labels`."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import typer

from prosody_studio.analyses.labels.evaluation import label_folds, label_scores, score_labels
from prosody_studio.analyses.labels.examples import Example, examples_of
from prosody_studio.analyses.labels.inference import inferred_scheme, sightings
from prosody_studio.analyses.labels.model import LabelModel, train_row
from prosody_studio.analyses.registry import save_model
from prosody_studio.annotation.schemes import LabelRow, Unit
from prosody_studio.cli import arguments as shared
from prosody_studio.cli.console import print_json, print_table, warn
from prosody_studio.cli.gathering import computed
from prosody_studio.cli.inputs import Inputs, Reading
from prosody_studio.errors import ProsodyError


@dataclass(frozen=True)
class Learning:
    learn: Annotated[str, typer.Option(metavar="TIER", help="The tier whose labels are learnt.")]
    unit: Annotated[
        Unit | None, typer.Option(show_default="inferred", help="What a label sits on.")
    ] = None

    def examples(self, inputs: Inputs) -> dict[LabelRow, list[Example]]:
        """In the scheme's rows if it has that tier; else in rows inferred from the labels."""
        if self.learn.endswith("-auto"):
            raise ProsodyError(
                "a machine's tier is never learnt; name the one that people labelled"
            )
        if self.learn.lower() == "events" and self.unit not in (None, "syllables"):
            raise ProsodyError("events sit on syllables")
        known = inputs.job(inputs.corpus.recordings[0]).options.rows()
        rows = [
            r for r in known if r.tier.lower() == self.learn.lower() and self.unit in (None, r.unit)
        ]
        needed = f"labels in a tier {self.learn!r}, together with words or syllables"
        if not rows:
            unit = "syllables" if self.learn.lower() == "events" else self.unit
            seen = inputs.gather(partial(sightings, self.learn), needed).values
            rows = list(inferred_scheme(self.learn, [x for own in seen for x in own], unit).rows)
        rows = list({row.name: row for row in reversed(rows)}.values())[::-1]
        found = inputs.gather(partial(examples_of, rows), needed).values
        examples = {row: [each for own in found for each in own.get(row.name, ())] for row in rows}
        for row, own in examples.items():
            if others := sorted({x for each in own for x in each.labels} - set(row.texts)):
                warn(
                    f"warning: {row.name}: units with these labels are left out: {', '.join(others[:8])}"
                )
        return examples


def train(reading: Reading, learning: Learning, out: shared.OutFile) -> None:
    """Learn the labels of any closed tier."""
    inputs = Inputs.for_training(reading, out)
    model = LabelModel([train_row(row, own) for row, own in learning.examples(inputs).items()])
    inputs.write(out, partial(save_model, model), **vars(learning))
    for own in model.rows:
        print(
            f"Wrote {out}: {own.row.name}, {len(own.row.labels)} labels on {own.examples:,} "
            f"{own.row.unit}; {own.accuracy:.1%} right on held-out recordings"
        )
    inputs.finish()


def evaluate(
    reading: Reading, learning: Learning, folds: shared.Folds = 5, as_json: shared.Json = False
) -> None:
    """Cross-validate a model of a tier's labels. Speakers, or else folders, are held out whole."""
    inputs, summaries = Inputs(reading), []
    for row, examples in learning.examples(inputs).items():
        tasks = label_folds(row, examples, folds)
        summaries.append(label_scores(tasks, computed(score_labels, tasks, "Folds", reading.jobs)))
    if as_json:
        print_json({"tier": learning.learn, "rows": summaries})
    for summary in () if as_json else summaries:
        _print(summary)
    inputs.finish()


def _print(summary: dict[str, Any]) -> None:
    print(
        "{row}: {count:,} {unit} in {folds} folds by {held_out}. {accuracy:.1f}% are right (always the "
        "commonest: {commonest:.1f}%); F {f:.1f}; kappa {kappa:.3f}. Confidence is {calibration_error:.3f} "
        "from accuracy on average.".format(**summary)
    )
    print_table(
        "Each label",
        ["label", "count", "precision", "recall", "F"],
        [
            [
                text,
                str(own["count"]),
                *(f"{own[name]:.1f}" for name in ("precision", "recall", "f")),
            ]
            for text, own in summary["labels"].items()
        ],
    )
