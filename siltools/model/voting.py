"""M-out-of-N voting."""

import re
from dataclasses import dataclass

MAX_CHANNELS = 32


@dataclass(frozen=True, order=True)
class Voting:
    """``m`` of ``n`` channels must work for the function to act."""

    m: int = 1
    n: int = 1
    diagnostic: bool = False
    """True for 1oo2D, where diagnostics switch a faulty channel out."""

    def __post_init__(self) -> None:
        if not 1 <= self.m <= self.n:
            raise ValueError(f"voting {self} needs 1 <= M <= N: M of N channels must work")
        if self.n > MAX_CHANNELS:
            raise ValueError(f"voting {self} has more than {MAX_CHANNELS} channels")
        if self.diagnostic and (self.m, self.n) != (1, 2):
            raise ValueError(f"voting {self} is not modelled: only 1oo2D takes a D")

    @classmethod
    def parse(cls, text: str) -> "Voting":
        """Read ``2oo3`` or ``1oo2D``.

        >>> Voting.parse("2 oo 3")
        Voting(m=2, n=3, diagnostic=False)
        """
        match = re.fullmatch(r"\s*(\d{1,3})\s*oo\s*(\d{1,3})\s*(d?)\s*", text, re.IGNORECASE)
        if not match:
            raise ValueError(f"voting {text!r} is not of the form MooN, such as 2oo3")
        return cls(int(match[1]), int(match[2]), bool(match[3]))

    @property
    def redundant(self) -> bool:
        return self.m < self.n

    def __str__(self) -> str:
        return f"{self.m}oo{self.n}{'D' if self.diagnostic else ''}"
