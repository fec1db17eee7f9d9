"""`train events` and `evaluate events`."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any

import typer

from prosody_studio.analyses.events.prediction import annotated_samples
from prosody_studio.analyses.registry import save_model
from prosody_studio.cli import arguments as shared
from prosody_studio.cli.console import print_json, print_table
from prosody_studio.cli.gathering import computed
from prosody_studio.cli.inputs import Inputs, Reading
from prosody_studio.errors import ProsodyError
from prosody_studio.phrasing import evaluation, training
from prosody_studio.phrasing.label_map import parse_label_map
from prosody_studio.phrasing.lengths import Family
from prosody_studio.phrasing.model import EventModel, Evidence, Observation
from prosody_studio.phrasing.sample import Sample

_EVENTS = ("FM", "Fm", "P")


@dataclass(frozen=True)
class Choices:
    label_map: Annotated[
        str | None,
        typer.Option(
            metavar="MAP",
            help="Read events from other tiers: tobi, rhapsodie, or rules like breaks:4=FM,breaks:3=Fm.",
        ),
    ] = None
    observation: Annotated[
        Observation | None,
        typer.Option(
            show_default="whichever cross-validates best",
            help="Boosted trees, or the papers' context tree.",
        ),
    ] = None
    length_law: Annotated[Family, typer.Option(help="The law of phrase lengths.")] = "lognormal"

    def recipe(self, evidence: Evidence) -> training.Recipe:
        return training.Recipe(evidence, self.observation, self.length_law)

    def samples(self, inputs: Inputs) -> tuple[list[list[Sample]], str]:
        """Those of each annotated recording, and their language."""
        with shared.usage("--label-map"):
            rules = parse_label_map(self.label_map) if self.label_map else ()
        found = inputs.gather(
            partial(annotated_samples, rules=rules),
            "annotated events: review some in the window, give an `events` tier, or use --label-map",
        )
        return found.values, found.language


def train(reading: Reading, choices: Choices, out: shared.OutFile) -> None:
    """Learn breaks and prominences from annotated and reviewed events."""
    inputs = Inputs.for_training(reading, out)
    inputs.options = replace(inputs.options, evidence="all")  # Whatever the corpus remembers.
    recordings, spoken = choices.samples(inputs)
    kinds: tuple[Evidence, ...] = ("all", "text")
    recipes = [choices.recipe(evidence) for evidence in kinds]
    predictors = computed(partial(training.train, recordings), recipes, "Training", reading.jobs)
    count = sum(int(sample.known.sum()) for samples in recordings for sample in samples)
    source = f"trained on {count:,} syllables of {len(recordings)} recordings"
    model = EventModel(dict(zip(kinds, predictors, strict=True)), spoken, f"{out.name}, {source}")
    inputs.write(out, partial(save_model, model), **vars(choices))
    print(
        f"Wrote {out}: {predictors[0].observation} model, gamma {predictors[0].gamma:g}, {source}"
    )
    inputs.finish()


def evaluate(
    reading: Reading,
    choices: Choices,
    evidence: shared.EvidenceKind = None,
    folds: shared.Folds = 10,
    ablation: Annotated[
        bool, typer.Option(help="Also run the papers' model on each feature set.")
    ] = True,
    as_json: shared.Json = False,
) -> None:
    """Cross-validate the event model by recording, and print the papers' tables."""
    recipe = choices.recipe(evidence or "all")
    inputs = Inputs(reading, evidence=recipe.evidence)
    recordings, _ = choices.samples(inputs)
    if len(recordings) < 2:
        raise ProsodyError("cross-validation needs two annotated recordings or more")
    tasks = evaluation.make_folds(recordings, folds, recipe, ablation)
    summary = {"evidence": recipe.evidence, "recordings": len(recordings)}
    summary |= evaluation.summarise(computed(evaluation.score_fold, tasks, "Folds", reading.jobs))
    if as_json:
        print_json(summary)
    else:
        _print(summary)
    inputs.finish()


def _print(summary: dict[str, Any]) -> None:
    def cell(estimate: dict[str, float]) -> str:
        return f"{estimate['value']:.1f} ±{estimate['margin']:.1f}"

    def scores(system: dict[str, Any]) -> list[str]:
        return [*(cell(system[event]["f"]) for event in _EVENTS), f"{system['kappa']:.3f}"]

    model = summary["model"]
    print(
        f"{summary['syllables']:,} syllables of {summary['recordings']} recordings, in "
        f"{summary['folds']} folds by recording; evidence: {summary['evidence']}; ± is the 95% interval"
    )
    print_table(
        f"The model (linear weighted kappa {model['kappa']:.3f})",
        ["event", "precision", "recall", "F"],
        [[event, *map(cell, model[event].values())] for event in _EVENTS],
    )
    print_table(
        "Observation models, and a break at each punctuation mark: F",
        ["", *_EVENTS, "kappa"],
        [[name, *scores(system)] for name, system in summary["systems"].items()],
    )
    if summary["ablation"]:
        print_table(
            "Feature sets in the papers' plain HMM, from text: F, and BIC on the training folds",
            ["sets", *_EVENTS, "kappa", "BIC"],
            [
                [sets, *scores(row), f"{row['bic']:.0f}"]
                for sets, row in summary["ablation"].items()
            ],
        )
    constraints = [*evaluation.CONSTRAINTS, "fused"]
    print_table(
        "Metric and linguistic constraints: F of FM; p of a paired t-test of fused against the other",
        ["", *constraints, "gamma", "p linguistic", "p segmental"],
        [
            [
                name,
                *(cell(row[c]) for c in constraints),
                f"{row['gamma']:.2f}",
                f"{row['p_against_linguistic']:.3f}",
                f"{row['p_against_segmental']:.3f}",
            ]
            for name, row in summary["fusion"].items()
        ],
    )
    print(
        f"\nConfidence is {summary['calibration_error']:.3f} from accuracy on average. The least confident "
        f"quarter of the syllables holds {summary['errors_in_least_confident_quarter']:.1%} of the errors."
    )
