"""Analysing one recording for the window, which shows each result as soon as it is there."""

from collections.abc import Iterator

from prosody_studio.errors import ProsodyError
from prosody_studio.pipeline.analyses import run_all
from prosody_studio.pipeline.annotated import Annotated
from prosody_studio.pipeline.job import Job
from prosody_studio.pipeline.material import Material
from prosody_studio.pipeline.measures import Pitch
from prosody_studio.pipeline.result import Outcome

Step = Pitch | tuple[str, Outcome] | None


def analyse_stepwise(job: Job) -> Iterator[Step]:
    material = Material(job)
    yield _pitch(material)
    yield from run_all(material)


def analyse(material: Material) -> Annotated:
    """Everything at once, in this process."""
    return Annotated(
        material.document, dict(run_all(material)), _pitch(material), material.options.gamma
    )


def _pitch(material: Material) -> Pitch | None:
    try:
        return material.pitch
    except ProsodyError:
        return None  # The analyses that need F0 report the cause.
