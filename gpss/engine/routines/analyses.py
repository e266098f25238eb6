"""The library's analyses of a matrix of results, which print to the journal.

Each imports its module when it is first called, since NumPy and SciPy are slow to load.
"""

from __future__ import annotations

from typing import cast

from gpss.engine.core.cells import Matrix, as_number, as_text
from gpss.engine.core.table import Table
from gpss.engine.entities import Entities
from gpss.engine.observer import Observer
from gpss.engine.routines.library import Routine, as_whole


class Analyses:
    """ANOVA, Effects and RSM_FitSurfaceToData."""

    def __init__(self, entities: Entities, observer: Observer) -> None:
        self.entities = entities
        self.observer = observer
        self.routines: dict[str, Routine] = {
            "ANOVA": self._anova,
            "EFFECTS": self._effects,
            "RSM_FITSURFACETODATA": self._fit_surface,
        }

    def _anova(self, number: object, replicates: object, limit: object) -> float:
        """ANOVA gives the standard error or, so that the experiment goes on, 0 if it has none."""
        from gpss.engine.routines.anova import NoAnalysis, anova

        matrix, warn = self._matrix(number), self.entities.machine.warn
        try:
            analysis = anova(matrix, as_whole(replicates), as_whole(limit))
        except NoAnalysis as reason:
            warn(f"{reason.message}, so it gives 0", reason.help, code="anova-impossible")
            return 0.0
        if not analysis.error_freedom:
            message = "ANOVA has no degrees of freedom left for the error, so it gives 0"
            advice = "add replicates, or lower the limit on interactions"
            warn(message, advice, code="anova-impossible")
        if table := self._table_of_residuals(matrix):
            table.reset()
            for residual in analysis.residuals:
                table.record(residual, 1.0)
        return self._told(analysis.standard_error, analysis.text)

    def _table_of_residuals(self, matrix: Matrix) -> Table | None:
        """The table that is named after the matrix, with `_Residuals` added."""
        wanted = f"{self.entities.name_of(matrix.kind, matrix.number)}_RESIDUALS"
        names = self.entities.names("table")
        tables = self.entities.all("table", Table)
        return next((table for table in tables if names.get(table.number) == wanted), None)

    def _effects(self, matrix: object, relation: object) -> float:
        from gpss.engine.routines.effects import effects

        return self._told(*effects(self._matrix(matrix), as_text(relation)))

    def _fit_surface(self, *arguments: object) -> float:
        from gpss.engine.routines.surfaces import Study, fit_surface

        runs, yields, centre, half_range, goal, *outputs = arguments
        study = Study(*map(self._matrix, (runs, yields, centre, half_range, *outputs)))
        return self._told(*fit_surface(study, as_number(goal)))

    def _matrix(self, number: object) -> Matrix:
        return cast(Matrix, self.entities.registry("MX").fetch(as_whole(number)))

    def _told(self, result: float, text: str) -> float:
        """Put the text of an analysis in the journal, and give its result."""
        self.observer.journal(text)
        return float(result)
