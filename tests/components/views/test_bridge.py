import subprocess
import sys

import pytest
from dash.exceptions import PreventUpdate

from components.views.bridge import scenario_from

START = """
import sys
from components.application import create_app
from components.settings import Settings
create_app(Settings(store_dir=sys.argv[1]))
print(hasattr(sys.modules.get("pandas"), "NaT"))
"""


def test_pandas_is_whole_before_any_request_can_meet_it_half_imported(tmp_path):
    assert subprocess.check_output([sys.executable, "-c", START, tmp_path], text=True).strip() == "True"


def test_an_own_view_gets_the_file_that_its_user_uploaded(app):
    content, secret = b"a,b\n1,x\n2,y\n", "0" * 32
    sent = app.server.test_client().post("/api/uploads", data=content, headers={"X-Secret": secret})
    data = {"dataset": "file", "file": {"name": "a.csv", **sent.json}, "secret": secret}
    with app.server.app_context():
        assert scenario_from(data).file.content == content
        assert scenario_from({"alpha": 3}).file is None
        with pytest.raises(ValueError, match="no longer has this file"):
            scenario_from(data | {"secret": "1" * 32})
    with pytest.raises(ValueError, match="takes the data of the store"):
        scenario_from("{}")
    with pytest.raises(PreventUpdate):
        scenario_from(None)
