"""The dashboard. A wheel installs this folder as dsvm_app, so its modules import each other relatively."""
