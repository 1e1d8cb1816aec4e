"""The views that Dash draws, each in one file with its layout and its callbacks."""
