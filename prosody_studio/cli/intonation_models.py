"""`train intonation` and `evaluate intonation`."""

from dataclasses import replace
from functools import partial

from prosody_studio.analyses.intonation import examples
from prosody_studio.analyses.registry import save_model
from prosody_studio.cli import arguments as shared
from prosody_studio.cli.console import print_json, print_table
from prosody_studio.cli.gathering import computed
from prosody_studio.cli.inputs import Inputs, Reading
from prosody_studio.intonation import training

_NEEDED = "both a tier of words and F0, which this model needs"


def train(reading: Reading, out: shared.OutFile) -> None:
    """Learn to predict intonation from text."""
    inputs = Inputs.for_training(reading, out)
    found = inputs.gather(examples, _NEEDED)
    casts = training.cast([example for own in found.values for example in own])
    (model,) = computed(training.train, [casts], "Training", 1)
    words = sum(len(cast.example.word_pitch) for cast in casts)
    source = f"trained on {words:,} words of {len(found.values)} recordings"
    model = replace(model, language=found.language, source=f"{out.name}, {source}")
    inputs.write(out, partial(save_model, model))
    print(f"Wrote {out}: {source}")
    inputs.finish()


def evaluate(reading: Reading, folds: shared.Folds = 10, as_json: shared.Json = False) -> None:
    """Cross-validate the labels and the curve predicted from text."""
    inputs = Inputs(reading)
    tasks = training.make_folds(inputs.gather(examples, _NEEDED).values, folds)
    summary = training.summarise(computed(training.predict_fold, tasks, "Folds", reading.jobs))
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
