"""Removes from the image's virtual environment what the server never reads, and compiles only what it imports."""

import importlib
import shutil
import sys
import sysconfig
from pathlib import Path

UNUSED = [
    "pip",
    "pip-*.dist-info",
    "**/tests",
    "**/__pycache__",
    *(f"**/*.{ending}" for ending in ("map", "pyi", "pyx", "pxd", "c", "h", "a")),
    "dash/**/*.dev.js",  # for debug mode, which is never on
    "plotly/labextension",  # these two are for notebooks
    "plotly/package_data/widgetbundle.js",
    "sklearn/datasets/images",
]
# Importing these also shows that nothing which they need has been removed.
IMPORTED = [
    "dsvm_app.application",
    "dsvm_app.cli",
    "dsvm_app.jobs.cluster",
    "dsvm_app.jobs.helper_processes",
    "dsvm_app.storage.redis_store",
    "celery.apps.worker",
    "gunicorn.app.wsgiapp",
    "sklearn.datasets",
    "sklearn.decomposition",
    "sklearn.kernel_approximation",
    "sklearn.svm",
    "waitress",
]


def main() -> None:
    packages = Path(sysconfig.get_path("purelib"))
    for path in [path for pattern in UNUSED for path in packages.glob(pattern)]:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
    for script in [*Path(sys.prefix).glob("bin/pip*")]:
        script.unlink()
    shutil.rmtree(Path(sys.prefix, "share"), ignore_errors=True)
    sys.dont_write_bytecode = False
    for name in IMPORTED:
        importlib.import_module(name)


if __name__ == "__main__":
    main()
