"""The word boundaries of the draft alignment against those of the Montreal Forced Aligner, on SIWIS."""

import numpy as np
from common import loaded_recordings, report

from prosody_studio.language.alignment import align
from prosody_studio.language.matching import match

errors, words = [], 0
for recording in loaded_recordings("siwis"):
    real = recording.speeches[0].words
    draft, _ = align(
        recording.sound.read(),
        recording.files.path("transcript").read_text(encoding="utf-8"),
        "fr",
    )
    matched = match([word.text for word in real], [word.label for word in draft])
    words += len(real)
    for word, found in zip(real, matched, strict=True):
        if found:
            errors += [
                abs(word.start - draft[found[0]].start),
                abs(word.end - draft[found[-1]].end),
            ]
errors = 1000 * np.array(errors)
report(f"of {words} words, the share found", len(errors) / 2 / words)
report("boundary error: median ms", np.median(errors))
report("boundary error: mean ms", errors.mean())
for limit in (20, 50, 100):
    report(f"share within {limit} ms", (errors <= limit).mean())
