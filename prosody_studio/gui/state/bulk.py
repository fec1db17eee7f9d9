"""An edit to many recordings: worked out in the background, and stored as one undo step."""

from collections.abc import Callable, Sequence
from typing import Any

from prosody_studio.corpus.recordings import RecordingFiles
from prosody_studio.errors import counted
from prosody_studio.gui.state.long_task import LongTask
from prosody_studio.gui.state.session import Session
from prosody_studio.reading.batches import over_corpus
from prosody_studio.reading.job import Job


def edit_many(
    session: Session,
    long_task: LongTask,
    title: str,
    jobs: Sequence[Job],
    work: Callable[[Job], tuple[RecordingFiles, Any, Any]],
    agreed: Callable[[list[Any]], str],
    then: Callable[[], None] = lambda: None,
) -> None:
    """`work` gives a recording, its edit and a finding. `agreed` sees all that, and says what was done;
    if it says nothing, nothing is stored. `then` runs once it is.
    """
    revisions = {job.recording: session.corpus.revision(job.recording) for job in jobs}

    def finish(found: list[Any]) -> None:
        if said := agreed(found):
            fresh = [own for own in found if session.corpus.revision(own[0]) == revisions[own[0]]]
            stale = f" Edited meanwhile, and left alone: {counted(len(found) - len(fresh), 'recording')}."
            if session.commit_all(title, [own[:2] for own in fresh]):
                then()
                session.state.said.emit(said + stale * (len(fresh) < len(found)))

    long_task.run(over_corpus, (title, jobs, work), finish)
