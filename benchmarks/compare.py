"""`automatic` beside a direct solve for each value and a greedy reduced basis, for a long sweep."""

import argparse
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
from runner import LARGE_CUBE, LARGE_PLATE, ROOT, Run, complex_in, hardware, median_run, publish_table, run, save

N_DIRECT = 10
"""Evenly spread among the values, so that all methods have these."""
METHODS: dict[str, dict[str, object]] = {
    "automatic": {},
    "greedy": {"Solver/Maximum iterations": 0},
    "direct": {"Solver/Method": "direct"},
}


@dataclass
class Case:
    name: str
    prm: Path
    settings: dict[str, object]
    band: str
    targets: tuple[float, ...]
    """How many times faster than `direct`, and than greedy if that is to be run."""
    least_share: float = 0
    """Of the solver time, in factorizations and triangular solves."""
    n_values: int = 1000
    most_megabytes: float = float("inf")

    def baselines(self) -> list[str]:
        return ["direct", "greedy"][: len(self.targets)]

    def values(self, method: str) -> str:
        if method != "direct":
            return f"linspace({self.band}, {self.n_values})"
        first, last = map(float, self.band.split(","))
        step = (last - first) / (self.n_values - 1)
        return f"linspace({first}, {first + step * self.stride() * (N_DIRECT - 1)}, {N_DIRECT})"

    def stride(self) -> int:
        return (self.n_values - 1) // (N_DIRECT - 1)


@dataclass
class Outcome:
    case: Case
    runs: dict[str, Run]
    first_direct: Run
    """`direct` for one value, which has the analysis and the set-up that all values share."""

    def seconds(self, method: str) -> float:
        if method != "direct":
            return self.runs[method].solver_seconds
        first = self.first_direct.solver_seconds
        return first + (self.runs[method].solver_seconds - first) * (self.case.n_values - 1) / (N_DIRECT - 1)

    def speedups(self) -> list[float]:
        return [self.seconds(other) / self.seconds("automatic") for other in self.case.baselines()]

    def share(self, method: str) -> float:
        seconds = self.runs[method].summary["seconds"]
        return float(seconds["factorization"] + seconds["triangular_solves"]) / self.runs[method].solver_seconds

    def deviation(self, method: str) -> float:
        """From `direct`, in the norm and in the first probe."""
        rows = [row for row in self.runs[method].tables["sweep"] if int(row["index"]) % self.case.stride() == 0]
        return max(
            max(
                abs(float(ours["norm"]) / float(theirs["norm"]) - 1),
                abs(complex_in(ours, "probe1") / complex_in(theirs, "probe1") - 1) if "probe1_re" in ours else 0,
            )
            for ours, theirs in zip(rows, self.runs["direct"].tables["sweep"], strict=True)
        )

    def is_met(self) -> bool:
        is_fast = all(ratio >= least for ratio, least in zip(self.speedups(), self.case.targets))
        is_right = all(self.deviation(method) < 1e-5 for method in self.runs if method != "direct")
        is_small = self.runs["automatic"].summary["peak_memory_mb"] <= self.case.most_megabytes
        return is_fast and is_right and is_small and self.share("automatic") >= self.case.least_share


LARGE_CAVITY: dict[str, object] = {
    "Geometry model/Box/Repetitions": "70, 70",
    "Mesh refinement/Initial global refinement": 2,
    "Solver/Spot checks": 0,
}

CASES = [
    Case("plate", ROOT / "prm/helmholtz_2d.prm", LARGE_PLATE, "0.1, 3", (100, 2.5), 0.75),
    Case("cube", ROOT / "prm/helmholtz_3d.prm", LARGE_CUBE, "0.1, 3", (300, 4), 0.75),
    Case("cavity", ROOT / "prm/lossy_cavity.prm", LARGE_CAVITY, "5, 30", (55, 2)),
    Case("hall", ROOT / "prm/lossy_cavity.prm", LARGE_CAVITY, "5, 70", (18,), 0.7, 2000, 3500),
]


def measure(case: Case, ranks: int, repeats: int) -> Outcome:
    def once(method: str, values: str = "") -> Run:
        sweep = {"Sweep/Values": values or case.values(method), "Solver/Tolerance": 1e-8}
        return run(case.prm, case.settings | sweep | {"Solver/Method": "automatic"} | METHODS[method], ranks)

    methods = ["automatic", *reversed(case.baselines())]
    rounds = [{method: once(method) for method in methods} for _ in range(repeats)]
    first_direct = median_run([once("direct", case.band.split(",")[0]) for _ in range(repeats)])
    return Outcome(case, {method: median_run([one[method] for one in rounds]) for method in methods}, first_direct)


def table(outcomes: list[Outcome], ranks: int, repeats: int) -> str:
    lines = [
        "| Problem | Unknowns | Method | Solver time | Times as long | Factorizations | Solves "
        "| Share of those | Worst residual | Off `direct` by | Memory |",
        "|---" * 11 + "|",
    ]
    for outcome in outcomes:
        for method, one in outcome.runs.items():
            facts = one.summary
            cells = [
                outcome.case.name if method == "automatic" else "",
                f"{facts['unknowns']:,}" if method == "automatic" else "",
                method,
                f"{outcome.seconds(method):,.1f} s",
                f"{outcome.seconds(method) / outcome.seconds('automatic'):.1f}",
                str(facts["factorizations"]),
                str(facts["triangular_solves"]),
                f"{outcome.share(method):.1%}",
                f"{facts['worst_residual']:.0e}",
                "" if method == "direct" else f"{outcome.deviation(method):.0e}",
                f"{facts['peak_memory_mb']:,.0f} MB",
            ]
            lines.append("| " + " | ".join(cells) + " |")
    lines.append(
        f"\n{ranks} ranks on {hardware()}; the median of {repeats}. `direct` is timed on "
        f"{N_DIRECT} values\nand scaled to all, with its analysis counted once; its counts are for the {N_DIRECT}."
    )
    return "\n".join(lines)


def publish(outcomes: list[Outcome], text: str) -> None:
    figure, axes = plt.subplots(figsize=(7, 3.2))
    for k, method in enumerate(METHODS):
        times = {n + 0.27 * (k - 1): one.seconds(method) for n, one in enumerate(outcomes) if method in one.runs}
        bars = axes.bar(list(times), list(times.values()), 0.27, label=method)
        axes.bar_label(bars, fmt="%.1f", fontsize=8)
    axes.set_xticks(range(len(outcomes)), [one.case.name for one in outcomes])
    axes.set(yscale="log", ylabel="seconds for the sweep")
    axes.margins(y=0.1)
    axes.legend()
    save(figure, "comparison")
    publish_table("comparison", text + "\n\n![The solver times of the table](images/comparison.png)")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ranks", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="run these alone, and leave docs/ as it is")
    parser.add_argument("--prm", nargs=3, metavar=("FILE", "FIRST", "LAST"), help="add any problem, with its band")
    arguments = parser.parse_args()

    cases = list(CASES)
    if arguments.prm:
        file, first, last = arguments.prm
        cases.append(Case(Path(file).stem, Path(file).resolve(), {}, f"{first}, {last}", (30, 2)))
    chosen = [case for case in cases if not arguments.only or case.name in arguments.only]
    if not chosen:
        parser.error("the problems are: " + ", ".join(case.name for case in cases))
    outcomes = [measure(case, arguments.ranks, arguments.repeats) for case in chosen]

    text = table(outcomes, arguments.ranks, arguments.repeats)
    print(text)
    if not arguments.only:
        publish(outcomes, text)
    for outcome in outcomes:
        targets = " and ".join(map(str, outcome.case.targets))
        share = f", with a share of {outcome.case.least_share:.0%}" if outcome.case.least_share else ""
        verdict = "met" if outcome.is_met() else "MISSED"
        print(f"{outcome.case.name}: {targets} times faster{share}: {verdict}")
    return 0 if all(outcome.is_met() for outcome in outcomes) else 1


if __name__ == "__main__":
    raise SystemExit(main())
