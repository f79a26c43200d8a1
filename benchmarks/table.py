"""The rows of the Markdown table that the benchmarks print."""

from collections.abc import Callable

from benchmarks.typist import percentile


def row(measure: str, result: str, ratio: str = "") -> None:
    print(f"| {measure} | {result} | {ratio} |", flush=True)


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.2 else f"{seconds * 1000:.1f} ms"


def megabytes(size: float) -> str:
    return f"{size / 10**6:,.0f} MB"


def memory_row(measure: str, size: int) -> None:
    if size:
        row(measure, megabytes(size))


def scale_row(measure: str, values: list[float], show: Callable[[float], str]) -> None:
    if all(values):
        row(measure, " → ".join(map(show, values)), f"{values[1] / values[0]:.1f}×")


class Yardstick:
    """Another system's time for the same job, which the table calls `letter`. Without it there are no ratios."""

    def __init__(self, letter: str) -> None:
        self.letter = letter
        self.seconds: float | None = None

    def timed_row(self, measure: str, seconds: float, note: str = "") -> None:
        row(measure, duration(seconds) + note, self._ratio(seconds / self.seconds) if self.seconds else "")

    def latency_row(self, measure: str, samples: list[float]) -> None:
        self.timed_row(f"{measure}, p95", percentile(samples, 0.95), f" (median {duration(percentile(samples, 0.5))})")

    def _ratio(self, share: float) -> str:
        if share >= 0.95:
            return self.letter if share == 1 else f"{share:.1f} {self.letter}"
        return f"{self.letter}/{1 / share:.1f}" if share > 0.1 else f"{self.letter}/{1 / share:,.0f}"
