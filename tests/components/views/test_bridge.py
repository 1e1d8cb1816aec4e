import subprocess
import sys

START = """
import sys
from components.application import create_app
from components.settings import Settings
create_app(Settings(store_dir=sys.argv[1]))
print(hasattr(sys.modules.get("pandas"), "NaT"))
"""


def test_pandas_is_whole_before_any_request_can_meet_it_half_imported(tmp_path):
    assert subprocess.check_output([sys.executable, "-c", START, tmp_path], text=True).strip() == "True"
