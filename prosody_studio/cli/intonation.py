"""`train intonation` and `evaluate intonation`."""

from dataclasses import replace

from prosody_studio.cli import arguments as shared
from prosody_studio.cli.console import print_json, print_table
from prosody_studio.cli.gathering import computed, gathered
from prosody_studio.errors import ProsodyError
from prosody_studio.intonation import training
from prosody_studio.pipeline.collection import Collection
from prosody_studio.pipeline.intonation_analysis import examples
from prosody_studio.pipeline.job import Options
from prosody_studio.pipeline.models import save_model


def train(
    paths: shared.Paths,
    out: shared.OutFile,
    jobs: shared.Jobs,
    language: shared.Language = None,
    parser: shared.Parser = None,
    tier: shared.Tiers = None,
    encoding: shared.Encoding = None,
    annotator: shared.Annotator = None,
) -> None:
    """Learn to predict intonation from text."""
    options = Options(
        language=language, parser=parser, tiers=shared.parse_tiers(tier), encoding=encoding
    )
    inputs = shared.Inputs(paths, annotator)
    inputs.protect(out)
    inputs.remember(options)
    found = _examples(inputs, options, jobs)
    casts = training.cast([example for own in found.values for example in own])
    (model,) = computed(training.train, [casts], "Training", 1)
    words = sum(len(cast.example.word_pitch) for cast in casts)
    source = f"trained on {words:,} words of {len(found.values)} recordings"
    save_model(replace(model, language=found.language, source=f"{out.name}, {source}"), out)
    print(f"Wrote {out}: {source}")
    inputs.finish()


def evaluate(
    paths: shared.Paths,
    jobs: shared.Jobs,
    folds: shared.Folds = 10,
    language: shared.Language = None,
    parser: shared.Parser = None,
    tier: shared.Tiers = None,
    encoding: shared.Encoding = None,
    annotator: shared.Annotator = None,
    as_json: shared.Json = False,
) -> None:
    """Cross-validate the labels and the curve predicted from text."""
    options = Options(
        language=language, parser=parser, tiers=shared.parse_tiers(tier), encoding=encoding
    )
    inputs = shared.Inputs(paths, annotator)
    tasks = training.make_folds(_examples(inputs, options, jobs).values, folds)
    summary = training.summarise(computed(training.predict_fold, tasks, "Folds", jobs))
    if as_json:
        print_json(summary)
    else:
        print(f"{summary['words']:,} words, in {summary['folds']} folds by recording")
        print_table(
            "Labels",
            ["", "accuracy"],
            [[n, f"{a:.1%}"] for n, a in summary["label_accuracy"].items()],
        )
        rows = [
            [name, f"{fit['rms']:.2f}", f"{fit['r']:.3f}"] for name, fit in summary["curve"].items()
        ]
        print_table("The curve against measured F0", ["", "RMS (semitones)", "r"], rows)
    inputs.finish()


def _examples(
    inputs: shared.Inputs, options: Options, jobs: int
) -> Collection[list[training.Example]]:
    found = gathered(inputs, options, examples, jobs)
    if not found.values:
        raise ProsodyError("no recording has both a tier of words and F0, which this model needs")
    return found
