"""The twin of arrays.oat."""


def program() -> None:
    n = 160
    a = [[i + 3 * j for j in range(n)] for i in range(n)]
    c = [[0] * n for _ in range(n)]
    for i in range(n):
        for k in range(n):
            for j in range(n):
                c[i][j] = c[i][j] + a[i][k] * a[k][j]
    print(c[n - 1][n - 1], end="")


program()
