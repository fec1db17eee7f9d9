"""The `annotate` and `export` commands."""

from collections import defaultdict
from pathlib import Path
from typing import Annotated

import typer

from prosody_studio.cli import arguments as shared
from prosody_studio.cli.console import warn, with_progress
from prosody_studio.pipeline.batch import write_corpus
from prosody_studio.pipeline.contents import NEEDS, Format, SoundFormat
from prosody_studio.pipeline.job import Job, Options, Stylisation
from prosody_studio.pipeline.outputs import Output, check_destination


def annotate(
    paths: shared.Paths,
    out: shared.OutFolder,
    jobs: shared.Jobs,
    only: Annotated[
        str | None,
        typer.Option(metavar="LIST", help="Comma list of momel,intsint,events,sfc,intonation."),
    ] = None,
    evidence: shared.EvidenceKind = None,
    model: shared.Models = None,
    language: shared.Language = None,
    parser: shared.Parser = None,
    ignore_conllu: shared.IgnoreConllu = False,
    form: shared.FileFormat = "textgrid",
    intonation: shared.IntonationMethod = None,
    momel: Annotated[
        Stylisation | None, typer.Option(show_default="refined", help="Which MOMEL.")
    ] = None,
    pitch_range: shared.F0Range = None,
    tier: shared.Tiers = None,
    encoding: shared.Encoding = None,
    annotator: shared.Annotator = None,
) -> None:
    """Run every analysis the input allows; write the source tiers, then the -auto tiers."""
    options = Options(
        only=shared.parse_only(only),
        evidence=evidence,
        models=tuple(model or ()),
        language=language,
        parser=parser,
        ignore_conllu=ignore_conllu,
        tiers=shared.parse_tiers(tier),
        encoding=encoding,
        stylisation=momel,
        intonation=intonation,
        pitch_range=shared.parse_range(pitch_range),
    )
    inputs = shared.Inputs(paths, annotator, skip=out)
    inputs.remember(options)
    _write(inputs, options, out, True, form, jobs)


def export(
    paths: shared.Paths,
    out: shared.OutFolder,
    jobs: shared.Jobs,
    form: shared.FileFormat = "textgrid",
    tier: shared.Tiers = None,
    encoding: shared.Encoding = None,
    annotator: shared.Annotator = None,
) -> None:
    """Write the source tiers with the corrections applied. No analysis runs."""
    options = Options(tiers=shared.parse_tiers(tier), encoding=encoding)
    _write(shared.Inputs(paths, annotator, skip=out), options, out, False, form, jobs)


def resynthesise(
    paths: shared.Paths,
    out: shared.OutFolder,
    jobs: shared.Jobs,
    kind: Annotated[
        SoundFormat,
        typer.Option(
            "--set",
            help="sfc: its PitchTier, DurationTier and WAV. perception: the four WAVs of a listening test.",
        ),
    ] = "sfc",
    model: shared.Models = None,
    intonation: shared.IntonationMethod = None,
    language: shared.Language = None,
    parser: shared.Parser = None,
    tier: shared.Tiers = None,
    encoding: shared.Encoding = None,
    annotator: shared.Annotator = None,
) -> None:
    """Write the recordings with predicted prosody in place of their own."""
    options = Options(
        only=NEEDS[kind],
        models=tuple(model or ()),
        intonation=intonation,
        language=language,
        parser=parser,
        tiers=shared.parse_tiers(tier),
        encoding=encoding,
    )
    _write(shared.Inputs(paths, annotator, skip=out), options, out, True, kind, jobs)


def _write(
    inputs: shared.Inputs, options: Options, out: Path, analyse: bool, form: Format, jobs: int
) -> None:
    recordings = inputs.corpus.recordings
    with shared.usage("--out"):
        check_destination(out, recordings)
    skipped: dict[tuple[str, str], list[str]] = defaultdict(list)
    written = resumed = 0
    outputs = (Output(Job.of(inputs.corpus, r, options), out, analyse, form) for r in recordings)
    reports = write_corpus(outputs, out, jobs)
    title = "Analysing" if analyse else "Exporting"
    for recording, report in with_progress(reports, title, len(recordings)):
        written += bool(report.written or report.rows)
        resumed += report.resumed
        for remark in report.remarks:
            warn(f"warning: {remark}")
        for error in report.errors:
            inputs.fail(error)
        for analysis_and_reason in report.skipped.items():
            skipped[analysis_and_reason].append(recording.name)
    for (analysis, reason), names in skipped.items():
        more = f" and {len(names) - 3} more" if len(names) > 3 else ""
        warn(f"skipped {analysis} for {', '.join(sorted(names)[:3])}{more}: {reason}")
    already = f" ({resumed} already up to date)" if resumed else ""
    print(f"Wrote {written} of {len(recordings)} recordings to {out}{already}")
    inputs.finish()
