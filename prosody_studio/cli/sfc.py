"""`train sfc` and `evaluate sfc`."""

from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from prosody_studio.cli import arguments as shared
from prosody_studio.cli.console import print_json, print_table
from prosody_studio.cli.gathering import computed, gathered
from prosody_studio.errors import ProsodyError
from prosody_studio.pipeline.job import Options
from prosody_studio.pipeline.models import save_model
from prosody_studio.pipeline.sfc_analysis import Sources, examples
from prosody_studio.sfc import training
from prosody_studio.sfc.skeleton import ALPHA, D0_SECONDS

Alpha = Annotated[
    float, typer.Option(min=0, max=1, help="The weight of isochrony in a unit's expected duration.")
]
D0 = Annotated[
    float,
    typer.Option("--d0", min=0.02, max=2, metavar="SECONDS", help="The isochronous duration."),
]
Search = Annotated[bool, typer.Option("--search", help="Search for the best alpha and D0.")]
Derive = Annotated[
    bool,
    typer.Option("--derive", help="Derive functions from the text even where there are tiers."),
]
WithEvents = Annotated[
    bool, typer.Option("--events", help="Make functions of annotated breaks and prominences.")
]
Segments = Annotated[
    bool, typer.Option(help="With derived functions, model the effect of onsets and vowel height.")
]
Seed = Annotated[
    int, typer.Option(min=0, help="Of the networks' first weights, and of the halves.")
]
_MEASURES = {
    "f0": "F0 (semitones)",
    "f0_within_utterance": "F0 from each utterance's mean",
    "lengthening": "lengthening factor",
    "log_lengthening": "log lengthening",
    "phone_ms": "phone durations (ms)",
}


def train(
    paths: shared.Paths,
    out: shared.OutFile,
    jobs: shared.Jobs,
    alpha: Alpha = ALPHA,
    d0: D0 = D0_SECONDS,
    search: Search = False,
    derive: Derive = False,
    events: WithEvents = False,
    segments: Segments = True,
    seed: Seed = 0,
    language: shared.Language = None,
    parser: shared.Parser = None,
    tier: shared.Tiers = None,
    encoding: shared.Encoding = None,
    annotator: shared.Annotator = None,
) -> None:
    """Learn a contour generator for each function."""
    options = Options(
        language=language, parser=parser, tiers=shared.parse_tiers(tier), encoding=encoding
    )
    inputs = shared.Inputs(paths, annotator)
    inputs.protect(out)
    inputs.remember(options)
    pool, spoken = _pool(inputs, options, Sources(not derive, events, segments), jobs)
    (model,) = computed(
        partial(training.train, pool), [training.Recipe(alpha, d0, search, seed)], "Training", 1
    )
    source = f"trained on {pool.size:,} syllables of {pool.utterance_of[-1] + 1} utterances"
    save_model(
        replace(model, uses_events=events, language=spoken, source=f"{out.name}, {source}"), out
    )
    print(
        f"Wrote {out}: {', '.join(model.generators)}; {source}; alpha {model.rhythm.alpha:g}, "
        f"D0 {model.rhythm.d0_seconds:g} s; {len(model.learning_curve)} passes"
    )
    inputs.finish()


def evaluate(
    paths: shared.Paths,
    jobs: shared.Jobs,
    alpha: Alpha = ALPHA,
    d0: D0 = D0_SECONDS,
    search: Search = False,
    derive: Derive = False,
    events: WithEvents = False,
    segments: Segments = True,
    seed: Seed = 0,
    language: shared.Language = None,
    parser: shared.Parser = None,
    tier: shared.Tiers = None,
    encoding: shared.Encoding = None,
    annotator: shared.Annotator = None,
    as_json: shared.Json = False,
) -> None:
    """Train on four random halves of the utterances, and print the paper's table 1."""
    options = Options(
        language=language, parser=parser, tiers=shared.parse_tiers(tier), encoding=encoding
    )
    inputs = shared.Inputs(paths, annotator)
    pool, _ = _pool(inputs, options, Sources(not derive, events, segments), jobs)
    score = partial(training.score_half, pool, training.Recipe(alpha, d0, search, seed))
    scores = training.mean_scores(computed(score, range(training.HALVES), "Halves", jobs))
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


def _pool(
    inputs: shared.Inputs, options: Options, sources: Sources, jobs: int
) -> tuple[training.Pool, str]:
    found = gathered(inputs, options, partial(examples, sources=sources), jobs)
    if not found.values:
        raise ProsodyError("no recording has a tier of phones, which the SFC model needs")
    return training.Pool([example for own in found.values for example in own]), found.language
