"""`train events` and `evaluate events`."""

from functools import partial
from typing import Annotated, Any

import typer

from prosody_studio.cli import arguments as shared
from prosody_studio.cli.console import print_json, print_table
from prosody_studio.cli.gathering import computed, gathered
from prosody_studio.errors import ProsodyError
from prosody_studio.phrasing import evaluation, training
from prosody_studio.phrasing.label_map import parse_label_map
from prosody_studio.phrasing.lengths import Family
from prosody_studio.phrasing.model import EventModel, Evidence, Observation
from prosody_studio.phrasing.sample import Sample
from prosody_studio.pipeline.event_analysis import annotated_samples
from prosody_studio.pipeline.job import Options
from prosody_studio.pipeline.models import save_model

LabelMap = Annotated[
    str | None,
    typer.Option(
        metavar="MAP",
        help="Read events from other tiers: tobi, rhapsodie, or rules like breaks:4=FM,breaks:3=Fm.",
    ),
]
ObservationModel = Annotated[
    Observation | None,
    typer.Option(
        show_default="whichever cross-validates best",
        help="Boosted trees, or the papers' context tree.",
    ),
]
Law = Annotated[Family, typer.Option("--length-law", help="The law of phrase lengths.")]
_EVENTS = ("FM", "Fm", "P")


def train(
    paths: shared.Paths,
    out: shared.OutFile,
    jobs: shared.Jobs,
    label_map: LabelMap = None,
    observation: ObservationModel = None,
    law: Law = "lognormal",
    language: shared.Language = None,
    parser: shared.Parser = None,
    ignore_conllu: shared.IgnoreConllu = False,
    tier: shared.Tiers = None,
    encoding: shared.Encoding = None,
    annotator: shared.Annotator = None,
) -> None:
    """Learn breaks and prominences from annotated and reviewed events."""
    options = Options(
        language=language,
        parser=parser,
        ignore_conllu=ignore_conllu,
        tiers=shared.parse_tiers(tier),
        encoding=encoding,
    )
    inputs = shared.Inputs(paths, annotator)
    inputs.protect(out)
    inputs.remember(options)
    recordings, spoken = _annotated(inputs, options, label_map, jobs)
    kinds: tuple[Evidence, ...] = ("all", "text")
    recipes = [training.Recipe(evidence, observation, law) for evidence in kinds]
    predictors = computed(partial(training.train, recordings), recipes, "Training", jobs)
    count = sum(int(sample.known.sum()) for samples in recordings for sample in samples)
    source = f"trained on {count:,} syllables of {len(recordings)} recordings"
    save_model(
        EventModel(dict(zip(kinds, predictors, strict=True)), spoken, f"{out.name}, {source}"), out
    )
    print(
        f"Wrote {out}: {predictors[0].observation} model, gamma {predictors[0].gamma:g}, {source}"
    )
    inputs.finish()


def evaluate(
    paths: shared.Paths,
    jobs: shared.Jobs,
    evidence: shared.EvidenceKind = None,
    folds: shared.Folds = 10,
    ablation: Annotated[
        bool, typer.Option(help="Also run the papers' model on each feature set.")
    ] = True,
    label_map: LabelMap = None,
    observation: ObservationModel = None,
    law: Law = "lognormal",
    language: shared.Language = None,
    parser: shared.Parser = None,
    ignore_conllu: shared.IgnoreConllu = False,
    tier: shared.Tiers = None,
    encoding: shared.Encoding = None,
    annotator: shared.Annotator = None,
    as_json: shared.Json = False,
) -> None:
    """Cross-validate the event model by recording, and print the papers' tables."""
    options = Options(
        evidence=evidence or "all",
        language=language,
        parser=parser,
        ignore_conllu=ignore_conllu,
        tiers=shared.parse_tiers(tier),
        encoding=encoding,
    )
    inputs = shared.Inputs(paths, annotator)
    recordings, _ = _annotated(inputs, options, label_map, jobs)
    if len(recordings) < 2:
        raise ProsodyError("cross-validation needs two annotated recordings or more")
    recipe = training.Recipe(evidence or "all", observation, law)
    tasks = evaluation.make_folds(recordings, folds, recipe, ablation)
    summary = {"evidence": recipe.evidence, "recordings": len(recordings)}
    summary |= evaluation.summarise(computed(evaluation.score_fold, tasks, "Folds", jobs))
    if as_json:
        print_json(summary)
    else:
        _print(summary)
    inputs.finish()


def _annotated(
    inputs: shared.Inputs, options: Options, label_map: str | None, jobs: int
) -> tuple[list[list[Sample]], str]:
    with shared.usage("--label-map"):
        rules = parse_label_map(label_map) if label_map else ()
    found = gathered(inputs, options, partial(annotated_samples, rules=rules), jobs)
    if not found.values:
        raise ProsodyError(
            "no recording has annotated events: review some in the window, "
            "give an `events` tier, or name your own tiers with --label-map"
        )
    return found.values, found.language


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
