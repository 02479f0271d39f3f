"""Timing cases in turns, and setting one against another."""

import statistics
import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from report import table
from wrk import Load, Timing

MOST_STOLEN, TRIES = 0.05, 3


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def undisturbed(run: Callable[[], Timing]) -> Timing:
    """Repeats a run that the machine's host took time from. Its result plays no part in that."""
    timings = [run()]
    while timings[-1].stolen > MOST_STOLEN and len(timings) < TRIES:
        timings.append(run())
    return min(timings, key=lambda timing: timing.stolen)


class Variant(NamedTuple):
    request: str
    name: str


class Rounds:
    """Rates and CPU times are for one answer, so a batch counts as its 100 checks."""

    def __init__(self, loads: dict[Variant, Load], rounds: int, seconds: int) -> None:
        self.timings: dict[Variant, list[Timing]] = {variant: [] for variant in loads}
        order = list(loads)
        for number in range(1, rounds + 1):
            for variant in order:
                load = loads[variant]
                timing = undisturbed(partial(load.run, seconds))
                rate, cpu_us = timing.rate * load.answers, timing.cpu_us / load.answers
                self.timings[variant].append(timing._replace(rate=rate, cpu_us=cpu_us))
                say(f"Round {number}: {', '.join(variant)}: {rate:,.0f} a second")
            # A machine that is speeding up or slowing down then favours neither side of a ratio.
            order.reverse()

    def median(self, variant: Variant) -> Timing:
        return Timing(*map(statistics.median, zip(*self.timings[variant], strict=True)))

    def medians(self, unit: str) -> str:
        def row(variant: Variant) -> list[str]:
            rates, timing = [timing.rate for timing in self.timings[variant]], self.median(variant)
            return [
                *variant,
                f"{timing.rate:,.0f}",
                f"{min(rates):,.0f} to {max(rates):,.0f}",
                f"{timing.cpu_us:,.2f}",
                f"{timing.p50_ms:.2f}",
                f"{timing.stolen:.0%}",
            ]

        return table(
            f"Request | Case | {unit.title()}s a second | Range | CPU µs for each {unit}"
            " | p50 ms of a request | Stolen",
            [row(variant) for variant in self.timings],
        )

    def ratios(self, pairs: Iterable[tuple[str, str]]) -> str:
        """Of the medians. The range of the rounds' own ratios shows how far to trust each."""

        def cells(ours: Variant, base: Variant, figure: Callable[[Timing], float]) -> list[str]:
            rounds = zip(self.timings[ours], self.timings[base], strict=True)
            each = [figure(one) / figure(other) for one, other in rounds]
            ratio = figure(self.median(ours)) / figure(self.median(base))
            return [f"{ratio:.2f}x", f"{min(each):.2f} to {max(each):.2f}"]

        rows = []
        for name, base in pairs:
            for request in dict.fromkeys(variant.request for variant in self.timings):
                both = Variant(request, name), Variant(request, base)
                rate, cpu = cells(*both, lambda it: it.rate), cells(*both, lambda it: it.cpu_us)
                rows.append([request, name, base, *rate, *cpu])
        return table("Request | Case | Against | Rate | Range | CPU time | Range", rows)
