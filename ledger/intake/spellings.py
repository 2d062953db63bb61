"""One name, written in more than one way."""

from collections.abc import Iterable, Iterator


def folded(name: str) -> str:
    return " ".join(name.casefold().split()).rstrip(".")


class Registered:
    def __init__(self, names: Iterable[str]) -> None:
        self.names = set(names)
        self._alike: dict[str, list[str]] = {}

    def spelt(self, name: str) -> str | None:
        """As it is registered. Another case or spacing serves, unless it would fit two."""
        if name in self.names:
            return name
        if not self._alike:
            for each in self.names:
                self._alike.setdefault(folded(each), []).append(each)
        alike = self._alike.get(folded(name), ())
        return alike[0] if len(alike) == 1 else None


def respelt(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each name that differs from an earlier one only in case, spacing or a last point, with that one."""
    first: dict[str, str] = {}
    for name in names:
        if (earlier := first.setdefault(folded(name), name)) != name:
            yield name, earlier
