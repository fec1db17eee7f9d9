"""`train sfc` and `evaluate sfc`."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated

import typer

from prosody_studio.analyses.registry import save_model
from prosody_studio.analyses.sfc.prediction import FunctionSources, examples
from prosody_studio.cli import arguments as shared
from prosody_studio.cli.console import print_json, print_table
from prosody_studio.cli.gathering import computed
from prosody_studio.cli.inputs import Inputs, Reading
from prosody_studio.sfc import training
from prosody_studio.sfc.skeleton import ALPHA, D0_SECONDS

_MEASURES = {
    "f0": "F0 (semitones)",
    "f0_within_utterance": "F0 from each utterance's mean",
    "lengthening": "lengthening factor",
    "log_lengthening": "log lengthening",
    "phone_ms": "phone durations (ms)",
}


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
        int, typer.Option(min=0, help="Of the networks' first weights, and of the halves.")
    ] = 0

    @property
    def recipe(self) -> training.Recipe:
        return training.Recipe(self.alpha, self.d0, self.search, self.seed)

    def pool(self, inputs: Inputs) -> tuple[training.Pool, str]:
        """The corpus's skeletons and functions, and its language."""
        read = partial(
            examples, sources=FunctionSources(not self.derive, self.events, self.segments)
        )
        found = inputs.gather(read, "phones, or words with their sound, which the SFC model needs")
        return training.Pool([example for own in found.values for example in own]), found.language


def train(reading: Reading, choices: Choices, out: shared.OutFile) -> None:
    """Learn a contour generator for each function."""
    inputs = Inputs.for_training(reading, out)
    pool, spoken = choices.pool(inputs)
    (model,) = computed(partial(training.train, pool), [choices.recipe], "Training", 1)
    source = f"trained on {pool.size:,} syllables of {pool.utterance_of[-1] + 1} utterances"
    model = replace(
        model, uses_events=choices.events, language=spoken, source=f"{out.name}, {source}"
    )
    inputs.write(out, partial(save_model, model), **vars(choices))
    print(
        f"Wrote {out}: {', '.join(model.generators)}; {source}; alpha {model.rhythm.alpha:g}, "
        f"D0 {model.rhythm.d0_seconds:g} s; {len(model.learning_curve)} passes"
    )
    inputs.finish()


def evaluate(reading: Reading, choices: Choices, as_json: shared.Json = False) -> None:
    """Train on four random halves of the utterances, and print the paper's table 1."""
    inputs = Inputs(reading)
    pool, _ = choices.pool(inputs)
    score = partial(training.score_half, pool, choices.recipe)
    scores = training.mean_scores(computed(score, range(training.HALVES), "Halves", reading.jobs))
    sizes = {
        "utterances": int(pool.utterance_of[-1]) + 1,
        "syllables": pool.size,
        "speakers": int(pool.voices.max()) + 1,
    }
    if as_json:
        print_json(sizes | scores)
    else:
        print_table(
            ", ".join(f"{name}: {count:,}" for name, count in sizes.items())
            + "; RMS / r, mean of four random halves",
            ["", "training", "test", "the mean (test)"],
            [
                [title, *(f"{part[m]['rms']:.2f} / {part[m]['r']:.3f}" for part in scores.values())]
                for m, title in _MEASURES.items()
            ],
        )
    inputs.finish()
