import pytest

from components.application import create_app
from components.settings import Settings


@pytest.fixture(scope="package")
def app(tmp_path_factory):
    return create_app(Settings(store_dir=tmp_path_factory.mktemp("store")))
