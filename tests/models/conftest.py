import json

import pytest

from support import MODELS, cli


@pytest.fixture(scope="session")
def study():
    """The JSON of `gpss experiment` on an example model, with the default seed."""

    def study(name, measures, *flags):
        chosen = [word for measure in measures for word in ("--measure", measure)]
        result = cli("experiment", MODELS / f"{name}.gps", *chosen, *flags, "--format", "json")
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    return study
