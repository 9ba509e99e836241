"""Prints the fastest logistic gradient of a LIBSVM file by SciPy, in seconds of CPU time."""
import sys
import time

import numpy as np
from scipy.sparse import csr_matrix
from scipy.special import expit

labels, starts, columns, values = [], [0], [], []
for line in open(sys.argv[1]):
    label, *pairs = line.split()
    labels.append(label == "1")
    for pair in pairs:
        column, value = pair.split(":")
        columns.append(int(column))
        values.append(float(value))
    starts.append(len(values))
x, y = csr_matrix((values, columns, starts)), np.array(labels, float)
w, times = np.full(x.shape[1], 0.01), []
for _ in range(50):
    start = time.process_time()
    x.T @ (expit(x @ w) - y)
    times.append(time.process_time() - start)
print(min(times))
