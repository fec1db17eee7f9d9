"""Workers that are forked from a process with the imports done, since those take most of a test's time.

Commands that run as real programs, and the window under Xvfb, still spawn theirs as users' do.
"""

import multiprocessing
import os
from multiprocessing import forkserver
from types import SimpleNamespace

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    """prosody_studio.cli.commands prosody_studio.review.survey parselmouth scipy.fft scipy.ndimage
    scipy.optimize scipy.signal scipy.sparse.linalg sklearn.ensemble pytest tests.preloaded""".split()
)


def _in_environment(environment, target, *arguments):
    os.environ.clear()
    os.environ.update(environment)
    target(*arguments)


def _process(target, args, daemon):
    forkserver.ensure_running()  # Now, while the current folder is still on its path.
    arguments = (dict(os.environ), target, *args)
    return _CONTEXT.Process(target=_in_environment, args=arguments, daemon=daemon)


WARM = SimpleNamespace(get_context=lambda _: SimpleNamespace(Pipe=_CONTEXT.Pipe, Process=_process))
