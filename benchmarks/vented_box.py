"""A steel box with its air against `direct`, and its cost for each unknown against that of each model alone."""

from compare import Case, measure
from runner import ROOT, Line, Run, complex_in, hardware, median_run, report, run

BOX = ROOT / "prm" / "vented_box.prm"
FINE: dict[str, object] = {"Discretization/Polynomial degree": 4, "Geometry model/CAD/Cell size": 0.035}
ALONE: dict[str, dict[str, object]] = {
    "Its air alone": {"Model/Model name": "acoustics", "Geometry model/CAD/Cell size": 0.025},
    "A solid of its shape": {
        "Model/Model name": "elasticity", "Model/Elasticity/Shells": "", "Model/Elasticity/Frequency unit": "Hz",
        "Model/Elasticity/Point forces": "0.1, 0.1, 0.1: 1, 1, 1", "Geometry model/CAD/Cell size": 0.037,
    },
}


def costs(one: Run) -> tuple[float, float, float]:
    """The microseconds for each unknown of the assembly, a factorization and a solve."""
    facts = one.summary
    seconds = {key: 1e6 * value / facts["unknowns"] for key, value in facts["seconds"].items()}
    return (seconds["assembly"], seconds["factorization"] / facts["factorizations"],
            seconds["triangular_solves"] / facts["triangular_solves"])


def text_of(one: Run) -> str:
    return "{:.0f}, {:.1f} and {:.2f} µs, at {:,} unknowns".format(*costs(one), one.summary["unknowns"])


def main() -> int:
    box = measure(Case("box", BOX, FINE, "20, 400", baselines=("direct",)), 2, 3, None)
    facts, (speedup,) = box.runs["automatic"].summary, box.speedups()
    rows = zip(box.runs["automatic"].tables["sweep"][::box.case.stride()], box.runs["direct"].tables["sweep"])
    deviation = max(abs(complex_in(ours, name) / complex_in(theirs, name) - 1)
                    for ours, theirs in rows for name in ("probe1_p", "probe2_z"))
    lines: list[Line] = [
        (f"{facts['unknowns']:,} unknowns, 1,000 values",
         f"{box.own.seconds('automatic'):.1f} s with {facts['factorizations']} factorizations, and "
         f"{box.own.seconds('direct'):.0f} s by `direct`: {speedup:.0f} times as fast",
         "25", speedup >= 25 and facts["unknowns"] >= 100_000),
        ("Its probes, off `direct` by", f"{deviation:.0e}", "1e-5", deviation < 1e-5),
    ]
    sweep: dict[str, object] = {"Sweep/Values": "linspace(20, 400, 1000)"}
    alone = {name: median_run([run(BOX, FINE | keys | sweep, 2) for _ in range(3)]) for name, keys in ALONE.items()}
    own = box.runs["automatic"]
    lines.append(("Assembly, a factorization and a solve, for each unknown", text_of(own),
                  "1.25 times the slower below",
                  all(cost <= 1.25 * max(others) for cost, *others in zip(costs(own), *map(costs, alone.values())))))
    lines += [(name, text_of(one), "", True) for name, one in alone.items()]
    return report("vented_box", lines, f"2 ranks on {hardware()}; the median of 3.")


if __name__ == "__main__":
    raise SystemExit(main())
