"""What the user must know of the stores: corrections with no recording, merges and diversions."""

import shlex

from prosody_studio.corpus.corpus import Corpus, corrections_in
from prosody_studio.corpus.edits import PRIVATE
from prosody_studio.corpus.storage.ledger import Record


def describe_orphan(record: Record) -> str:
    found = corrections_in(record)
    entries = sum(len(c.added) for key, c in found.changes.items() if key.occurrence != PRIVATE)
    parts = {"verdicts": len(found.verdicts), "edited entries": entries}
    held = [f"{number} {what}" for what, number in parts.items() if number]
    held += ["a note"] * ("note" in found.settings)
    return f"{record.name} ({', '.join(held) or 'settings'})"


def store_reports(corpus: Corpus) -> list[str]:
    """For the command line."""
    said = [
        f"{record.store.annotator} has corrections for {describe_orphan(record)}, but that recording "
        f"is not found; to attach them: prosody-studio attach FILE --corrections {shlex.quote(record.name)}"
        for record in corpus.orphans()
    ]
    return said + [news for store in corpus.stores for news in store.news]


def diversion(corpus: Corpus) -> str:
    """Nothing, while every edit is in the corpus folder."""
    store = next((store for store in corpus.stores if store.diverted), None)
    if store is None:
        return ""
    return (
        f"The corpus's store cannot be written ({store.diverted}). Your edits are safe on this "
        f"computer, in {store.folders.fallback}, and move into the corpus as soon as they can."
    )
