"""The Dagster graph that settles a month, for the command line and the web interface alike."""

import os
import warnings

os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
# Dagster warns of each of its own parameters that is in preview or beta, which tells a user nothing.
warnings.filterwarnings("ignore", message=r".* is currently in (preview|beta)")
