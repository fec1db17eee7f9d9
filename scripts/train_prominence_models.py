"""Train the bundled models of prominence, or with --check cross-validate them."""

import sys
from collections import defaultdict
from dataclasses import replace

import numpy as np
from corpora import DATA, helsinki, jobs_of, results

from prosody_studio.analyses.hearing import syllable_features
from prosody_studio.analyses.registry import save_model
from prosody_studio.formats.model_file import BUNDLED
from prosody_studio.formats.textgrid import read_textgrid
from prosody_studio.labelling.linear import Linear
from prosody_studio.labelling.prominence import PULL, ProminenceModel
from prosody_studio.learning.columns import Column, rows_of, stacked
from prosody_studio.reading.recording import LoadedRecording

SOUND = ("S.length", "S.f0", "S.intensity", "S.pause_before", "S.pause_until", "F.", "N.", "V.")
FEATURES = {
    "neutral": (*SOUND, "W.function", "corpus"),
    "de": (*SOUND, "S.pause", "W.function", "W.syllable", "W.turn"),
    "fr": ("S.", "V.", "W.", "M.tag", "C.words_left", "L.word"),
}
EMODB = "EmoDB (Burkhardt, Paeschke, Rolfes, Sendlmeier and Weiss)"
RHAPSODIE = "Rhapsodie (Lacheret, Kahane, Pietrandrea and colleagues)"
STRESS = 6.0
"""Log odds between a stressed syllable and an unstressed one. No corpus here has both stress and labels."""


def read(job):
    recording = LoadedRecording(job)
    (features,), units, name = (
        syllable_features(recording),
        recording.units["events"],
        recording.name,
    )
    if name.startswith("Rhap"):
        tier = read_textgrid(DATA / "rhapsodie-prominence" / f"{name}.TextGrid").grid.tiers[0]
        features["closes"] = np.isin(units.labels_in(recording.grid.find("events")), ("Fm", "FM"))
    else:
        tier = recording.grid.find("prominence") or recording.grid.tiers[0]
    features["prominent"] = np.isin(units.labels_in(tier), ("P", "S")) * 1
    # In EmoDB, characters 3 to 5 of a name say which of the seven sentences it is.
    features["group"] = np.full(len(units), name[5:8] if name[0].isdigit() else name, dtype=object)
    return features


def fit(variety, table, shares=None):
    blank = Linear.blank({k: v for k, v in table.items() if k.startswith(FEATURES[variety])}, 2)
    return ProminenceModel(blank.fitted(blank.inputs(table), table["prominent"], PULL, shares), "")


def inner(french):
    """What French can teach other languages: not that its phrases end in an accent, nor dense F0."""
    table = rows_of(french, ~french["closes"])
    return {
        k: v * np.nan if k[:2] in ("F.", "N.") else v for k, v in table.items() if k != "closes"
    }


def fit_neutral(german, french):
    parts = [
        own | {"corpus": own["prominent"] * 0.0 + k}
        for k, own in enumerate((german, inner(french)))
    ]
    table = stacked(parts)
    model = fit("neutral", table, np.where(table["corpus"], 0.1, 1).astype(np.float32))
    as_german = model.odds(rows_of(parts[0], slice(1))) - model.odds(rows_of(german, slice(1)))
    return with_cue(model, Column("V.stress"), 0.75, STRESS, float(as_german[0]))


def with_cue(model, column, centre, weight, shift=0.0):
    old = model.linear
    weights = np.insert(old.weights, -1, [0, weight], axis=0)
    weights[-1, 1] += shift
    return replace(
        model,
        linear=Linear(
            [*old.columns, column], np.append(old.centre, centre), np.append(old.scale, 1), weights
        ),
    )


def fit_english(neutral, arctic):
    """How often each word is prominent, and as many prominent words in all as the Helsinki corpus has."""
    counts = defaultdict(lambda: np.zeros(2))
    for word, level, *_ in (word for sentence in helsinki("dev", "test") for word in sentence):
        counts[word.casefold()][int(level > 0)] += 1
    rare = sum(own for own in counts.values() if own.sum() < 8)
    usual = rare / rare.sum()
    odds = {
        w: round(float(np.diff(np.log(c + 6 * usual))[0]), 2)
        for w, c in counts.items()
        if c.sum() >= 8
    }
    column = Column("L.word", odds, round(float(np.diff(np.log(usual))[0]), 2))
    model, whole = with_cue(neutral, column, 0, 0.8), sum(counts.values())
    firsts = np.flatnonzero(arctic["W.syllable"] == 0)
    edge = np.quantile(np.maximum.reduceat(model.odds(arctic), firsts), whole[0] / whole.sum())
    return with_cue(neutral, column, 0, 0.8, np.log(model.threshold / (1 - model.threshold)) - edge)


def f_measure(found, truth):
    return 200 * (found & (truth == 1)).sum() / (found.sum() + truth.sum())


def crossed(table, folds, predict):
    groups, found = (
        np.unique(table["group"], return_inverse=True)[1] % folds,
        table["prominent"] < 0,
    )
    for fold in range(folds):
        found[groups == fold] = predict(
            rows_of(table, groups != fold), rows_of(table, groups == fold)
        )
    return f"{f_measure(found, table['prominent']):.1f}"


def by_model(train):
    return lambda training, test: (model := train(training)).chances(test) >= model.threshold


def by_thresholds(training, test):
    """Longer than this, or higher than that."""

    def rule(table, limits):
        return (table["S.length_over_near"] > limits[0]) | (table["S.f0_over_near"] > limits[1])

    grid = [(a, b) for a in np.linspace(0, 0.8, 9) for b in np.linspace(0.5, 5, 10)]
    return rule(
        test, max(grid, key=lambda own: f_measure(rule(training, own), training["prominent"]))
    )


def main():
    german, french = (stacked(results(read, jobs_of(name))) for name in ("emodb", "rhapsodie"))
    if "--check" in sys.argv:
        print(
            "emodb by sentence, German model:", crossed(german, 7, by_model(lambda t: fit("de", t)))
        )
        print(
            "the same, neutral model:",
            crossed(german, 7, by_model(lambda t: fit_neutral(t, french))),
        )
        unheard = fit("neutral", inner(french))
        edge = np.quantile(unheard.odds(french), 1 - french["prominent"].mean())
        print(
            f"from French alone: {f_measure(unheard.odds(german) >= edge, german['prominent']):.1f}"
        )
        print(
            "rhapsodie, strong, by recording:", crossed(french, 5, by_model(lambda t: fit("fr", t)))
        )
        print("thresholds on duration and F0:", crossed(french, 5, by_thresholds))
        return
    neutral, arctic = fit_neutral(german, french), stacked(results(read, jobs_of("arctic")[::5]))
    for variety, model, source in (
        ("fr", fit("fr", french), f"French model, trained on {RHAPSODIE}"),
        ("de", fit("de", german), f"German model, trained on {EMODB}"),
        ("neutral", neutral, f"Language-neutral model, trained on {EMODB} and {RHAPSODIE}"),
        (
            "en",
            fit_english(neutral, arctic),
            "The neutral model, with words from the Helsinki Prosody Corpus",
        ),
    ):
        save_model(replace(model, source=source), BUNDLED / f"prominence-{variety}.npz")


if __name__ == "__main__":
    main()
