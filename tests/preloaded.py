"""What the fork server loads once, so that no test's worker has to."""

from prosody_studio.analyses.registry import load_model
from prosody_studio.formats.model_file import BUNDLED
from prosody_studio.language.identification import _identifier
from prosody_studio.language.spelling import english_stresses

_identifier()
english_stresses("word")
for kind in ("events", "sfc", "intonation", "prominence"):
    load_model(BUNDLED / f"{kind}-fr.npz")
