"""Times the multinomial gradient in NumPy, in CPU time. Input: X by rows, y, W by classes."""

import json
import sys
import time
import timeit

import numpy as np

rows, width, classes = map(int, sys.argv[2:])
x, y, w = np.split(np.fromfile(sys.argv[1]), [rows * width, rows * width + rows])
x, w = x.reshape(rows, width), w.reshape(classes, width)
indicator = (np.arange(classes)[:, None] == y).astype(float)
# Made once, or the time would be that of page faults.
t, out = np.empty((classes, rows)), np.empty((classes, width))


def gradient(matrix):
    np.matmul(w, matrix.T, out=t)
    np.subtract(t, t.max(axis=0), out=t)
    np.exp(t, out=t)
    np.divide(t, t.sum(axis=0), out=t)
    np.subtract(t, indicator, out=t)
    np.matmul(t, matrix, out=out)


def seconds(matrix):
    return min(timeit.repeat(lambda: gradient(matrix), timer=time.process_time, number=1, repeat=300))


print(json.dumps(min(seconds(x), seconds(np.asfortranarray(x)))))
