"""The twin of arithmetic.oat."""


def program() -> None:
    steps = 0
    for start in range(1, 30000):
        n = start
        while n != 1:
            n = n >> 1 if n & 1 == 0 else 3 * n + 1
            steps += 1
    print(steps, end="")


program()
