"""The twin of calls.oat."""


class Counter:
    def __init__(self) -> None:
        self.total = 0


def add(counter: Counter, amount: int) -> None:
    counter.total = counter.total + amount


def program() -> None:
    counter = Counter()
    for i in range(4000000):
        add(counter, i)
    print(counter.total, end="")


program()
