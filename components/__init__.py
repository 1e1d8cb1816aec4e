"""The dashboard. A wheel installs this folder as dsvm_app, so its modules import each other relatively."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .application import create_app
    from .views.bridge import scenario_from

__all__ = ["create_app", "scenario_from"]


def __getattr__(name: str) -> Any:
    """Import Dash only when it is needed, which most commands can do without."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import application
    from .views import bridge

    return application.create_app if name == "create_app" else bridge.scenario_from
