"""`train sfc` and `evaluate sfc`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Annotated, Any

import typer

from prosody_studio.analyses.registry import save_model
from prosody_studio.analyses.sfc import learning
from prosody_studio.analyses.sfc.functions import FunctionSources
from prosody_studio.cli import arguments as shared
from prosody_studio.cli.console import print_json, print_table, warn
from prosody_studio.cli.gathering import computed
from prosody_studio.cli.inputs import Inputs, Reading
from prosody_studio.sfc import evaluation, training
from prosody_studio.sfc.findings import Findings
from prosody_studio.sfc.model import SfcModel
from prosody_studio.sfc.pool import Pool
from prosody_studio.sfc.skeleton import ALPHA, D0_SECONDS
from prosody_studio.sfc.study import Study

_SHARES = 8


@dataclass(frozen=True)
class Choices:
    alpha: Annotated[
        float,
        typer.Option(min=0, max=1, help="The weight of isochrony in a unit's expected duration."),
    ] = ALPHA
    d0: Annotated[
        float,
        typer.Option("--d0", min=0.02, max=2, metavar="SECONDS", help="The isochronous duration."),
    ] = D0_SECONDS
    search: Annotated[bool, typer.Option("--search", help="Search for the best alpha and D0.")] = (
        False
    )
    derive: Annotated[
        bool,
        typer.Option("--derive", help="Derive functions from the text even where there are tiers."),
    ] = False
    events: Annotated[
        bool, typer.Option("--events", help="Make functions of annotated breaks and prominences.")
    ] = False
    segments: Annotated[
        bool,
        typer.Option(help="With derived functions, model the effect of onsets and vowel height."),
    ] = True
    seed: Annotated[
        int, typer.Option(min=0, help="Of the networks' first weights, and of what is held out.")
    ] = 0
    functions_from: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TIER", help="Make a function of each label of this tier. Repeatable."
        ),
    ] = None
    hold_out: Annotated[
        evaluation.HoldOut | None,
        typer.Option(
            show_default="speakers, if there are four or more",
            help="What scores and --study keep unseen.",
        ),
    ] = None
    study: Annotated[
        bool,
        typer.Option(
            "--study",
            help="Test each function: the error without it, bootstrap bands, and each speaker's own contour.",
        ),
    ] = False

    @property
    def sources(self) -> FunctionSources:
        return FunctionSources(
            not self.derive,
            self.events,
            self.segments,
            tuple(dict.fromkeys(self.functions_from or ())),
        )

    @property
    def recipe(self) -> training.Recipe:
        return training.Recipe(self.alpha, self.d0, self.search, self.seed)

    def pool(self, inputs: Inputs) -> tuple[Pool, str]:
        """The corpus's skeletons and functions, and its language."""
        read = partial(learning.read, sources=self.sources)
        found = inputs.gather(read, "phones, or words with their sound, which the SFC model needs")
        pool, notes = learning.pooled(found.values, self.sources)
        for note in notes:
            warn(f"warning: {note}")
        return pool, found.language

    def model(self, pool: Pool, workers: int) -> SfcModel:
        (model,) = computed(partial(training.train, pool), [self.recipe], "Training", 1)
        if not self.study:
            return model
        study = Study(pool, self.recipe, model, self.hold_out or evaluation.usual_hold_out(pool))
        shares = [
            study.trials[first::_SHARES] for first in range(_SHARES)
        ]  # The corpus is sent with each.
        found = computed(partial(_run_trials, study), shares, "Testing each function", workers)
        results = dict(chain.from_iterable(found))
        return replace(model, findings=study.findings([results[trial] for trial in study.trials]))


def _run_trials(study: Study, trials: list[Any]) -> list[tuple[Any, Any]]:
    return [(trial, study.run(trial)) for trial in trials]


def train(reading: Reading, choices: Choices, out: shared.OutFile) -> None:
    """Learn a contour generator for each function."""
    inputs = Inputs.for_training(reading, out)
    pool, spoken = choices.pool(inputs)
    model = learning.signed(
        choices.model(pool, reading.jobs), pool, choices.sources, spoken, f"{out.name}, trained"
    )
    inputs.write(out, partial(save_model, model), **vars(choices))
    print(
        f"Wrote {out}: {', '.join(model.generators)}; {model.source.removeprefix(f'{out.name}, ')}; "
        f"alpha {model.rhythm.alpha:g}, D0 {model.rhythm.d0_seconds:g} s; {len(model.learning_curve)} passes"
    )
    _print_losses(model.findings)
    inputs.finish()


def evaluate(reading: Reading, choices: Choices, as_json: shared.Json = False) -> None:
    """Train four times, with speakers or utterances held out, and print the paper's table 1."""
    inputs = Inputs(reading)
    pool, _ = choices.pool(inputs)
    hold_out = choices.hold_out or evaluation.usual_hold_out(pool)
    every = list(enumerate(evaluation.splits(pool, hold_out, choices.seed)))
    score = partial(evaluation.score_split, pool, choices.recipe)
    scores = evaluation.mean_scores(computed(score, every, "Scoring", reading.jobs))
    sizes = {"utterances": pool.utterances, "syllables": pool.size, "speakers": len(pool.names)}
    findings = choices.model(pool, reading.jobs).findings if choices.study else None
    if as_json:
        losses = {
            kind: {name: loss._asdict() for name, loss in getattr(findings, kind).items()}
            for kind in ("losses", "silenced")
            if findings
        }
        print_json(sizes | scores | {"held_out": hold_out} | losses)
    else:
        parts = f"{len(every)} folds by speaker" if hold_out == "speakers" else "four random halves"
        print_table(
            ", ".join(f"{name}: {count:,}" for name, count in sizes.items())
            + f"; RMS / r, mean of {parts}",
            ["", "training", "test", "the mean (test)"],
            [
                [title, *(f"{part[m]['rms']:.2f} / {part[m]['r']:.3f}" for part in scores.values())]
                for m, title in evaluation.MEASURES.items()
            ],
        )
        _print_losses(findings)
    inputs.finish()


def _print_losses(findings: Findings | None) -> None:
    def cell(values: Sequence[float]) -> str:
        texts = [f"{round(value, 2) + 0:.2f}" for value in values]
        return (
            "{} ({} to {})".format(*texts)
            .replace("nan (nan to nan)", "untestable")
            .replace("nan to nan", "too few")
        )

    if findings:
        print_table(
            f"Growth of the error on a function's syllables (95% interval), {findings.held_out} held out.\n"
            "Silenced: its contour is taken out. Retrained: the other functions may take over.",
            [
                "",
                "F0, silenced",
                "F0, retrained",
                "lengthening, silenced",
                "lengthening, retrained",
            ],
            [
                [
                    name,
                    *(
                        cell(own)
                        for pair in zip(findings.silenced[name], findings.losses[name], strict=True)
                        for own in pair
                    ),
                ]
                for name in findings.ranked()
            ],
        )
