"""`gunicorn app:server` hosts the dashboard, and `python app.py` serves it on this machine."""

import sys

from components.application import create_app
from components.cli import main

if __name__ == "__main__":
    sys.exit(main(["serve", *sys.argv[1:]]))

app = create_app()
server = app.server
