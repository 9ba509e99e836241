"""Times the multinomial gradient in NumPy, in CPU time. Input: X by rows, y, W by classes."""

import json
import sys
import time
import timeit

import numpy as np

rows, width, classes = map(int, sys.argv[2:])
x, y, w = np.split(np.fromfile(sys.argv[1]), [rows * width, rows * width + rows])
x, w = x.reshape(rows, width), w.reshape(classes, width)
indicator = np.arange(classes)[:, None] == y


def gradient(matrix):
    t = w @ matrix.T
    odds = np.exp(t - t.max(axis=0))
    return (odds / odds.sum(axis=0) - indicator) @ matrix


def seconds(matrix):
    return min(timeit.repeat(lambda: gradient(matrix), timer=time.process_time, number=1, repeat=100))


print(json.dumps(min(seconds(x), seconds(np.asfortranarray(x)))))
