#!/usr/bin/env python3
"""Install into .venv-test, and run the tests. Other arguments go to pytest."""

import argparse

from environment import install, run

arguments = argparse.ArgumentParser(description=__doc__)
arguments.add_argument("--extras", default="", help="more extras to install, such as dask,spacy")
arguments.add_argument("--package", default=".", help="a wheel or an sdist to test instead of the checkout")
chosen, rest = arguments.parse_known_args()

extras = ",".join(filter(None, ["test", chosen.extras]))
run(install(".venv-test", f"{chosen.package}[{extras}]") / "pytest", *rest)
