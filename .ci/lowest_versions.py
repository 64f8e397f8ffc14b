"""Prints pip constraints that hold each dependency to the lowest version that it is allowed."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in (*project["dependencies"], *extras["dask"], *extras["paper"]):
    print(requirement.replace(">=", "=="))
