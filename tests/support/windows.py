"""Windows, as far as Linux can imitate it."""

import errno
import os
from pathlib import Path

_START_UP = """
import os, signal, sys
import psutil  # Its half for Linux needs what follows.

for name in '''setpgid getpgid killpg setsid nice getpriority setpriority sched_getaffinity
        getloadavg chown fork'''.split():
    delattr(os, name)
for name in "SIGKILL SIGTTOU SIGALRM SIGHUP alarm setitimer".split():
    delattr(signal, name)
sys.modules["resource"] = None
"""


def like_windows(site, environment):
    """Each Python that starts in it lacks what Windows lacks, and prints in cp1252.

    `site` must be on the environment's PYTHONPATH.
    """
    (site / "sitecustomize.py").write_text(_START_UP)
    return environment | {"PYTHONIOENCODING": "cp1252"}


def hold_open(monkeypatch, file):
    """As Excel does: the file can be read, and not renamed, replaced or removed."""

    def refusing(call):
        def guarded(*paths, **options):
            if file in map(Path, paths):
                raise PermissionError(errno.EACCES, "Access is denied", str(file))
            return call(*paths, **options)

        return guarded

    for name in ("replace", "rename", "unlink", "remove"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    monkeypatch.setattr("lithodes.files.staging._SECONDS_BETWEEN_TRIES", 0)
