"""Times saga at the loosest tolerance that comes near enough. Input: X by rows, y, the solution."""

import json
import sys
import time

import numpy as np
from sklearn.linear_model import LogisticRegression

rows, width = map(int, sys.argv[2:4])
l1, l2, accuracy = map(float, sys.argv[4:])
x, y, solution = np.split(np.fromfile(sys.argv[1]), [rows * width, rows * width + rows])


def fit(tolerance):
    model = LogisticRegression(
        penalty="elasticnet", solver="saga", C=1 / (rows * (l1 + l2)), l1_ratio=l1 / (l1 + l2),
        fit_intercept=False, tol=tolerance, max_iter=10_000, random_state=1,
    )
    start = time.perf_counter()
    model.fit(x.reshape(rows, width), y)
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "distance": np.linalg.norm(model.coef_[0] - solution) / np.linalg.norm(solution)}


tolerance = next(t for t in 10.0 ** -np.arange(4, 12, 0.5) if fit(t)["distance"] <= accuracy)
print(json.dumps(min((fit(tolerance) for _ in range(3)), key=lambda run: run["seconds"])))
