"""Algorithm 1 on the paper's Examples 1 and 2, when messages are late and nodes rest.

The paper leaves the asynchronous schedule open. For each schedule, this prints the ticks and messages needed
to bring max |x_i − x⋆_i| below 10⁻⁸, and the depth of the unwrapped tree by then, over twenty seeds.

    python examples/asynchronous_schedule.py
"""

from statistics import median

from hypothesis_dominance import System
from loopcheck.solver.gallery import example_1, example_2
from loopcheck.solver.network import Network, Schedule

TOLERANCE = 1e-8
SEEDS = range(20)
SCHEDULES = [(0, 0), (1, 0), (4, 0), (0, 1), (0, 4), (4, 4)]  # the longest delay and the longest pause


def run_to_tolerance(system: System, schedule: Schedule) -> Network:
    """The network at the first tick that meets the tolerance."""
    solution = [float(value) for value in system.solution]
    network = Network(system, schedule, number=float)
    while network.ticks < 10_000:
        if all(abs(x - exact) <= TOLERANCE for x, exact in zip(network.tick(), solution, strict=True)):
            return network
    raise SystemExit(f"No convergence under {schedule}.")


def main() -> None:
    for name, system in (("Example 1", example_1()), ("Example 2", example_2())):
        print(f"{name}\ndelay  pause  ticks  fewest  most  messages  depth")
        for delay, pause in SCHEDULES:
            runs = [run_to_tolerance(system, Schedule(delay, pause, seed)) for seed in SEEDS]
            ticks = [run.ticks for run in runs]
            messages = median(run.sent.total() for run in runs)
            depth = median(min(run.depths) for run in runs)
            print(
                f"{delay:5}  {pause:5}  {median(ticks):5.0f}  {min(ticks):6}  {max(ticks):4}"
                f"  {messages:8.0f}  {depth:5.0f}"
            )
        print()


if __name__ == "__main__":
    main()
