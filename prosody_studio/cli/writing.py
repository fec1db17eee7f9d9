"""The `annotate` and `export` commands."""

from collections import defaultdict
from pathlib import Path
from typing import Annotated

import typer

from prosody_studio.cli import arguments as shared
from prosody_studio.cli.console import warn, with_progress
from prosody_studio.pipeline.batch import write_corpus
from prosody_studio.pipeline.job import Options, Stylisation
from prosody_studio.pipeline.outputs import Format, check_destination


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
        pitch_range=shared.parse_range(pitch_range),
    )
    inputs = shared.Inputs(paths, annotator, skip=out)
    inputs.remember(options)
    _write(inputs, options, out, True, "textgrid", jobs)


def export(
    paths: shared.Paths,
    out: shared.OutFolder,
    jobs: shared.Jobs,
    form: Annotated[Format, typer.Option("--format", help="What to write.")] = "textgrid",
    tier: shared.Tiers = None,
    encoding: shared.Encoding = None,
    annotator: shared.Annotator = None,
) -> None:
    """Write the source tiers with the corrections applied. No analysis runs."""
    options = Options(tiers=shared.parse_tiers(tier), encoding=encoding)
    _write(shared.Inputs(paths, annotator, skip=out), options, out, False, form, jobs)


def _write(
    inputs: shared.Inputs, options: Options, out: Path, analyse: bool, form: Format, jobs: int
) -> None:
    recordings = inputs.corpus.recordings
    with shared.usage("--out"):
        check_destination(out, recordings)
    skipped: dict[tuple[str, str], list[str]] = defaultdict(list)
    written = resumed = 0
    reports = write_corpus(inputs.corpus, options, out, analyse, form, jobs)
    title = "Annotating" if analyse else "Exporting"
    for recording, report in with_progress(reports, title, len(recordings)):
        written += bool(report.written)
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
