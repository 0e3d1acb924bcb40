"""scikit-learn's CART for fit.js, with ccp_alpha chosen by cross-validation.

Reads {"rows", "labels", "splits", "inner", "noise"} as JSON. `inner` holds, for each outer split, the folds
on which treesat tunes. Prints the right answers and the leaves of each outer split, under treesat's
rule ("same") and under the usual one, the highest mean accuracy ("best").
"""

import json
import sys

import numpy as np
from sklearn.tree import DecisionTreeClassifier

MOST_ALPHAS = 24


def cart(x, y, alpha):
    return DecisionTreeClassifier(ccp_alpha=alpha, random_state=0).fit(x, y)


def tuned_alphas(x, y, folds, standard_errors):
    path = DecisionTreeClassifier(random_state=0).cost_complexity_pruning_path(x, y).ccp_alphas
    steps = np.unique(np.maximum(path, 0))
    # One alpha within each step of the path, and one past the last, which leaves the root.
    alphas = np.append(np.sqrt(steps[:-1] * steps[1:]), 2 * steps[-1])
    if len(alphas) > MOST_ALPHAS:
        # More of them among the small trees, where each step matters more.
        alphas = alphas[np.unique(len(alphas) - np.geomspace(1, len(alphas), MOST_ALPHAS).round().astype(int))]
    wrong = np.zeros((len(alphas), len(y)))
    for fold in folds:
        train, test = fold["train"], fold["test"]
        for at, alpha in enumerate(alphas):
            wrong[at, test] = cart(x[train], y[train], alpha).predict(x[test]) != y[test]
    errors = wrong.sum(axis=1)
    best = np.flatnonzero(errors == errors.min())[-1]
    differences = wrong - wrong[best]
    noise = differences.std(axis=1, ddof=1) * np.sqrt(len(y))
    same = np.flatnonzero(differences.sum(axis=1) <= standard_errors * noise)[-1]
    return {"same": alphas[same], "best": alphas[best]}


given = json.load(sys.stdin)
x, y = np.array(given["rows"], dtype=float), np.array(given["labels"])
results = {"same": [], "best": []}
for split, folds in zip(given["splits"], given["inner"]):
    train, test = split["train"], split["test"]
    for rule, alpha in tuned_alphas(x[train], y[train], folds, given["noise"]).items():
        tree = cart(x[train], y[train], alpha)
        right = (tree.predict(x[test]) == y[test]).sum()
        results[rule].append({"right": int(right), "leaves": int(tree.get_n_leaves())})
print(json.dumps(results))
