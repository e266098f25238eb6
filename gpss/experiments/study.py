"""Carrying out a plan: the warm-up, then the runs of its method, then the conclusions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from itertools import chain

from gpss.experiments import warmup
from gpss.experiments.command_line import command_line
from gpss.experiments.conclusions import differences_of, scenarios_of
from gpss.experiments.design_faults import DesignFaults
from gpss.experiments.dispatch import Dispatcher, Interrupted
from gpss.experiments.findings import Findings
from gpss.experiments.long_runs import LongRuns
from gpss.experiments.measures import measures_for
from gpss.experiments.outcomes import Details, Setup, details_of
from gpss.experiments.plan import Plan
from gpss.experiments.replications import Replications
from gpss.experiments.selection import Selection
from gpss.experiments.trust import ScenarioDoubts
from gpss.experiments.workers import Workers
from gpss.loading import Model, commands_of, missing_start, program_of, silencer_of
from gpss.results.estimates import Curve, ExperimentRecord, Scenario, title_of
from gpss.source import Diagnostic, GpssError

_MOST_TITLES = 6


class Study:
    """One experiment, from its plan to its results.

    `should_stop` is asked many times a second, and may look at `progress`. True ends the study,
    which then reports what has finished. `reading` has any flags that the model was read with.
    """

    def __init__(
        self,
        model: Model,
        plan: Plan,
        should_stop: Callable[[], bool] = lambda: False,
        reading: Sequence[str] = (),
    ) -> None:
        self.plan = plan
        self.silencer = silencer_of(model)
        self.told = {(each.code, each.line) for each in model.warnings}
        """The warnings that the user has had already, when the model was loaded."""
        typed = [word for command in commands_of(model) for word in ("-c", command)]
        self.command = partial(command_line, [model.name, *typed, *reading], plan)
        programs = [program_of(model, {**plan.set, **each}) for each in plan.scenarios()]
        if notice := missing_start(programs[0], "experiment"):
            raise GpssError(notice._replace(severity="error"))
        self.titles = [title_of(settings) for settings in plan.scenarios()]
        self.workers = Workers(plan.jobs, plan.cluster, should_stop)
        self.dispatcher = Dispatcher(self.titles, self.workers)
        texts = dict.fromkeys((*plan.named_measures, *plan.controls))
        self.setups = [
            Setup(
                program,
                int(plan.seed),
                family=0 if plan.shares_numbers else index,
                measures=measures_for(program, texts, settings),
                wants_main_statistics=plan.wants_main_statistics,
                pools=plan.average == "pooled",
            )
            for index, (program, settings) in enumerate(
                zip(programs, plan.scenarios(), strict=True)
            )
        ]
        self.curves: list[Curve] = []
        self.warmup = 0.0 if isinstance(plan.warmup, str) else float(plan.warmup)

    @property
    def progress(self) -> tuple[str, int, int]:
        """The kind of runs that are being made, how many are done, and how many are planned."""
        return self.dispatcher.stage, self.dispatcher.done, self.dispatcher.planned

    def run(self, wants_curves: bool = False) -> ExperimentRecord:
        """Make the runs, and give the estimates and the warnings.

        `wants_curves` makes pilot runs to show a warm-up, even one that is given as a time.
        """
        plan = self.plan
        # These empty findings stand if the study is stopped before it has any others.
        findings = Findings(
            measures=[[] for _ in self.setups],
            samples=[{} for _ in self.setups],
            selection=Selection(plan, first_look=1),
        )
        with closing(self.workers), suppress(Interrupted):
            findings = self._find(wants_curves)
        details = list(map(details_of, self.dispatcher.outcomes_in_order()))
        scenarios = scenarios_of(plan, findings, details)
        best = findings.selection.best(findings.samples)
        every_run = [run for runs in details for run in runs]
        design = DesignFaults(plan, findings, scenarios, every_run, self.command)
        trouble = [self.workers.trouble] if self.workers.trouble else []
        warnings = (
            *trouble,
            *self._raised_by_model(),
            *design.all(best, self.warmup),
            *self._doubts(findings, scenarios, details),
        )
        return ExperimentRecord(
            model=self.setups[0].program.source.name,
            method=plan.method,
            confidence=plan.confidence,
            seed=plan.seed,
            antithetic=plan.antithetic,
            common=plan.shares_numbers,
            warmup=self.warmup,
            welch=tuple(self.curves),
            scenarios=scenarios,
            differences=differences_of(plan, findings.samples, scenarios),
            best=best,
            warnings=self.silencer.heard(warnings),
            failures=self.dispatcher.failures_in_order(),
            interrupted=self.workers.is_stopped(),
            constraints=tuple(plan.constraints),
            length=max((run.end for run in findings.long_runs), default=None),
            command=self.command(),
        )

    def warmed_setups(self) -> list[Setup]:
        """The setups with their warm-up, for making one replication again.

        If the warm-up is automatic, the whole study is run to find it.
        """
        if self.plan.warmup == "auto":
            self.run()
        return self._warmed()

    def _warmed(self) -> list[Setup]:
        return [setup._replace(warmup=self.warmup) for setup in self.setups]

    def _find(self, wants_curves: bool) -> Findings:
        """Choose the warm-up, and then make the runs of the plan's method."""
        plan, dispatcher = self.plan, self.dispatcher
        if plan.method != "replications":
            for measure in self.setups[0].measures:  # before any run, to refuse it at once
                measure.require_average()
        if plan.warmup == "auto" or (wants_curves and self.warmup):
            count = warmup.PILOT_RUNS if plan.method == "replications" else 1
            self.curves = warmup.welch_curves(self.setups, count, dispatcher)
        if plan.warmup == "auto":
            self.warmup = warmup.chosen_warmup(self.curves)
        if plan.method != "replications":
            return LongRuns(plan, self._warmed(), dispatcher).run()
        findings = Replications(plan, self._warmed(), dispatcher).run()
        # The pilot runs are few, so the replications may show that their choice was too short.
        wanted = [each.warmup for found in findings.unsettled for each in found if each.warmup]
        if plan.warmup == "auto" and wanted and dispatcher.can_go_on:
            self.warmup = max(wanted)
            dispatcher.forget()
            findings = Replications(plan, self._warmed(), dispatcher).run()
        return findings

    def _raised_by_model(self) -> Iterator[Diagnostic]:
        """The warnings that the settings and the runs add to the model's own, each once."""
        runs = (outcome for each in self.dispatcher.outcomes_in_order() for outcome in each)
        first: dict[tuple[str, int | None], Diagnostic] = {}
        checked = (setup.program.warnings for setup in self.setups)
        for warnings in chain(checked, (run.warnings for run in runs)):
            for each in warnings:
                first.setdefault((each.code, each.line), each)
        return (each for key, each in first.items() if key not in self.told)

    def _doubts(
        self,
        findings: Findings,
        scenarios: Sequence[Scenario],
        details: Sequence[Sequence[Details]],
    ) -> Iterator[Diagnostic]:
        """Give each kind of doubt once, for its first scenario, and name the others in a note."""
        shared: dict[object, list[tuple[str, Diagnostic]]] = {}
        for index, title in enumerate(self.titles):
            doubts = ScenarioDoubts(self.plan, findings, scenarios, index, self.command)
            curve = self.curves[index] if self.plan.warmup == "auto" and self.curves else None
            for key, diagnostic in doubts.all(details[index], curve):
                shared.setdefault(key, []).append((title, diagnostic))
        for found in shared.values():
            titles = list(dict.fromkeys(title for title, _ in found))
            notes = [f"with {titles[0]}"] if titles[0] else []
            if others := titles[1:]:
                rest = f"; and {len(others) - _MOST_TITLES} more" if others[_MOST_TITLES:] else ""
                notes.append(f"likewise with {'; '.join(others[:_MOST_TITLES])}{rest}")
            _, first = found[0]
            yield first._replace(notes=tuple(notes))
