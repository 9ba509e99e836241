"""Times the logistic gradient in NumPy. Input: X by rows, y, w."""

import json
import sys
import timeit

import numpy as np
from threadpoolctl import threadpool_info

rows, width = map(int, sys.argv[2:])
x, y, w = np.split(np.fromfile(sys.argv[1]), [rows * width, rows * width + rows])


def seconds(matrix):
    return min(timeit.repeat(lambda: (1 / (1 + np.exp(-(matrix @ w))) - y) @ matrix, number=1, repeat=1000))


by_rows = x.reshape(rows, width)
libraries = [f"{info['internal_api']} {info['version']} ({info.get('architecture')})" for info in threadpool_info()]
answer = {
    "seconds": min(seconds(by_rows), seconds(np.asfortranarray(by_rows))),
    "library": ", ".join(libraries) or "the reference BLAS",
}
print(json.dumps(answer))
