"""The tiers whose labels are SFC functions."""

from prosody_studio.gui.state.session import Session


def ticked_tiers(session: Session) -> list[str]:
    """As the corpus has them set, or else as the model in use was trained."""
    chosen = (
        session.corpus.settings(session.recording).get("functions_from")
        if session.recording
        else []
    )
    found = session.state.annotated.decompositions
    return list(found[0].model.functions_from if chosen is None and found else chosen or ())
