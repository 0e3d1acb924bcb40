// Brute force on raw cells. It uses nothing from src but the shape of a data set.
const cell = (column, row) => column.values[column.codes[row]] ?? null;
const total = (values) => values.reduce((a, b) => a + b, 0);
const upTo = (count) => Array.from({ length: count }, (_, at) => at);

/** Tests as { column, holds(value) }. `everyStep` also takes the integers that no row holds. */
export function testsOf(dataset, { forbid = [] }, everyStep = false) {
  return dataset.columns.flatMap((column) => {
    if (forbid.includes(column.name)) return [];
    const values = [...column.values];
    const missing = column.codes.includes(values.length);
    const present = missing && values.length > 0 ? [(value) => value !== null] : [];
    let tests = [];
    if (column.kind === "categorical") {
      tests = [...values.map((wanted) => (value) => value === wanted), ...present];
      if (tests.length <= 2) tests.pop();
    } else {
      const steps = () => upTo(values.at(-1) - values[0]).map((at) => values[0] + at);
      const cuts = everyStep ? steps() : values.slice(0, -1);
      tests = [...cuts.map((cut) => (value) => value !== null && value <= cut), ...present];
    }
    return tests.map((holds) => ({ column, holds }));
  });
}

const BOUNDS = new Map();

export function binomialBound(errors, size, chance) {
  const key = `${errors},${size},${chance}`;
  if (BOUNDS.has(key)) return BOUNDS.get(key);
  const ways = (k) => upTo(k).reduce((product, at) => (product * (size - at)) / (at + 1), 1);
  let [low, high] = [0, 1];
  for (let round = 0; round < 60; round++) {
    const p = (low + high) / 2;
    const tail = total(upTo(errors + 1).map((k) => ways(k) * p ** k * (1 - p) ** (size - k)));
    if (tail > chance) low = p;
    else high = p;
  }
  BOUNDS.set(key, low);
  return low;
}

/** The chance of the labels in sequence, each predicted from those before it. */
function labelChance(labels, classCount, prior) {
  const seen = new Array(classCount).fill(0);
  return labels.reduce(
    (chance, label, at) => (chance * (seen[label]++ + prior)) / (at + classCount * prior),
    1,
  );
}

const millionths = (value) => Math.round(value * 1e6) / 1e6;

/** Costs and constraints of single nodes. A cost of Infinity rules the node out. */
function nodeRules(dataset, problem, tests) {
  const { classes, labels } = dataset;
  const weightOf = (row) =>
    dataset.weights[row] * (problem.classWeight?.[classes[labels[row]]] ?? 1);
  const everyRow = upTo(labels.length).filter((row) => weightOf(row) > 0);
  const weight = total(everyRow.map(weightOf));
  const countsOf = (rows) => classes.map((_, at) => rows.filter((r) => labels[r] === at).length);
  const parts = (rows, { column, holds }) =>
    [true, false].map((answer) => rows.filter((row) => holds(cell(column, row)) === answer));
  const feeOf = (path) =>
    total(
      Object.entries(problem.fees ?? {})
        .filter(([name]) => (problem.feeGroups?.[name] ?? [name]).some((c) => path.includes(c)))
        .map(([, fee]) => fee),
    );
  const prior = (rows, path, splits) => {
    if (problem.score !== "bayesian") return 0;
    const usable = tests
      .map((test) => [test.column, ...parts(rows, test)])
      .filter(([, yes, no]) => Math.min(yes.length, no.length) >= (problem.minLeaf ?? 1))
      .map(([column, yes], at) => (column.kind === "categorical" ? at : `${column.name}:${yes}`));
    const chance = (problem.priorAlpha ?? 0.95) * (1 + path.length) ** -(problem.priorBeta ?? 1);
    if (usable.length === 0) return splits ? Infinity : 0;
    return millionths(-Math.log(splits ? chance / new Set(usable).size : 1 - chance));
  };

  const leaf = (rows, path, label) => {
    const counts = countsOf(rows);
    const errors = total(rows.filter((row) => labels[row] !== label).map(weightOf));
    const shares = counts.filter(Boolean).map((count) => count / rows.length);
    const entropy = -total(shares.map((share) => share * Math.log2(share)));
    const enough = (size, at) => counts[at] > 0 && counts[at] >= problem.minClassSupport * size;
    const broken =
      rows.length < problem.minLeaf ||
      errors > problem.maxLeafErrors ||
      (rows.length > 0 && entropy + 1e-9 < problem.minEntropy) ||
      (problem.minClassSupport && !countsOf(everyRow).some(enough)) ||
      feeOf(path) > problem.maxPathCost;
    const price = (row) =>
      problem.costMatrix?.[classes[labels[row]]]?.[classes[label]] ?? Number(labels[row] !== label);
    let loss = total(rows.map((row) => weightOf(row) * price(row)));
    if (problem.score === "pessimistic") {
      const wrong = rows.length - Math.max(...counts);
      const rate = binomialBound(wrong, rows.length, problem.confidenceFactor ?? 0.25);
      loss = millionths(rows.length * rate);
    } else if (problem.loss === "squared") {
      const target = (row) => Number(classes[labels[row]]);
      const mean =
        total(rows.map((row) => weightOf(row) * target(row))) / total(rows.map(weightOf));
      loss = total(rows.map((row) => weightOf(row) * (target(row) - mean) ** 2));
    } else if (problem.score === "bayesian") {
      const sequence = rows.map((row) => labels[row]);
      loss = millionths(-Math.log(labelChance(sequence, classes.length, problem.classPrior ?? 1)));
    }
    const fees = problem.chargeFees === false ? 0 : feeOf(path) * total(rows.map(weightOf));
    const cost = loss + fees + (problem.leafPenalty ?? 0) * weight + prior(rows, path, false);
    return { cost: broken ? Infinity : cost, errors };
  };

  const split = (rows, path, test) => {
    const [yes, no] = parts(rows, test);
    const broken =
      Math.abs(yes.length - no.length) > problem.maxImbalance ||
      Math.min(yes.length, no.length) < problem.minBalance * rows.length ||
      path.filter((name) => name === test.column.name).length >= problem.maxColumnTests;
    const cost = broken ? Infinity : (problem.splitPenalty ?? 0) + prior(rows, path, true);
    return { cost, yes, no };
  };
  return { everyRow, leaf, split };
}

/** For every size and depth, the figures of the best tree. `key` is what makes a tree best. */
export function bestByShape(dataset, problem, key) {
  const tests = testsOf(dataset, problem);
  const { everyRow, leaf, split } = nodeRules(dataset, problem, testsOf(dataset, {}));
  const known = new Map();
  const shapes = (rows, path) => {
    const id = `${rows}|${path.toSorted()}`;
    if (known.has(id)) return known.get(id);
    const best = new Map();
    const keep = (tree) => {
      const shape = `${tree.splits},${tree.depth}`;
      const allowed = tree.cost < Infinity && !(tree.splits > problem.maxSplits);
      if (allowed && !(best.get(shape)?.[key] <= tree[key])) best.set(shape, tree);
    };
    for (const label of upTo(dataset.classes.length)) {
      keep({ ...leaf(rows, path, label), splits: 0, depth: 0 });
    }
    for (const test of path.length >= problem.maxDepth ? [] : tests) {
      const { cost, yes, no } = split(rows, path, test);
      if (cost === Infinity || yes.length === 0 || no.length === 0) continue;
      const below = [...path, test.column.name];
      for (const a of shapes(yes, below)) {
        for (const b of shapes(no, below)) {
          keep({
            cost: cost + a.cost + b.cost,
            errors: a.errors + b.errors,
            splits: 1 + a.splits + b.splits,
            depth: 1 + Math.max(a.depth, b.depth),
          });
        }
      }
    }
    known.set(id, [...best.values()]);
    return known.get(id);
  };
  return shapes(everyRow, []);
}

export const nearly = (value) => Math.round(value * 1e8) / 1e8;

const least = (scores) => scores.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])[0];

/** What the objective minimises, in order, or undefined if no tree qualifies. */
export function referenceOptimum(dataset, problem) {
  const { objective, maxErrors = 0 } = problem;
  if (objective === "errors") {
    const trees = bestByShape(dataset, problem, "cost");
    return least(trees.map(({ cost, splits }) => [nearly(cost), splits]));
  }
  const trees = bestByShape(dataset, problem, "errors").filter(({ errors }) => errors <= maxErrors);
  return least(trees.map((tree) => figuresOf(objective, tree)));
}

export function figuresOf(objective, { cost, breakdown, splits, depth }) {
  const byObjective = { size: [splits, 0], depth: [depth, 0], "depth-size": [depth, splits] };
  return byObjective[objective] ?? [nearly(breakdown?.total ?? cost), splits];
}

/** Every point that a row can become, with its price. Values reach one past the data's range. */
export function destinations(dataset, problem, row) {
  let points = [{ values: {}, price: 0 }];
  for (const column of dataset.columns) {
    const { name, kind } = column;
    const { shiftCosts = 1, shiftDirections = {} } = problem;
    const cost = typeof shiftCosts === "number" ? shiftCosts : shiftCosts[name];
    const [from, direction] = [cell(column, row), shiftDirections[name]];
    const [low, high] = [column.values[0] - 1, column.values.at(-1) + 1];
    let moves = [[from, 0]];
    if (from !== null && cost !== undefined && direction !== "none") {
      moves =
        kind === "categorical"
          ? column.values.map((to) => [to, to === from ? 0 : 2 * cost])
          : upTo(high - low + 1)
              .map((at) => [low + at, cost * Math.abs(low + at - from)])
              .filter(([to]) =>
                direction === "up" ? to >= from : direction !== "down" || to <= from,
              );
    }
    points = points.flatMap(({ values, price }) =>
      moves.map(([to, more]) => ({ values: { ...values, [name]: to }, price: price + more })),
    );
  }
  return points.filter(({ price }) => price <= problem.shiftBudget);
}

/** The most errors over all ways to spend the budget, as a knapsack over the rows. */
export function worstCase(dataset, problem, points, labelOf) {
  let cheapest = [0];
  points.forEach((options, row) => {
    const wrong = options.filter(({ values }) => labelOf(values) !== dataset.labels[row]);
    const price = Math.min(...wrong.map((point) => point.price));
    cheapest = [...cheapest, Infinity].map((spent, errors, all) =>
      Math.min(spent, errors > 0 ? all[errors - 1] + price : Infinity),
    );
  });
  return cheapest.findLastIndex((spent) => spent <= problem.shiftBudget);
}

/** Tries every tree within the limits, empty leaves and minority labels included. */
export function robustOptimum(dataset, problem) {
  const tests = testsOf(dataset, problem, true);
  const { everyRow, leaf, split } = nodeRules(dataset, problem, tests);
  const trees = (rows, path) => {
    const all = dataset.classes.map((_, label) => ({
      ...leaf(rows, path, label),
      splits: 0,
      label,
    }));
    for (const test of path.length < problem.maxDepth ? tests : []) {
      const { cost, yes, no } = split(rows, path, test);
      const [left, right] = [yes, no].map((part) => trees(part, [...path, test.column.name]));
      for (const a of left) {
        for (const b of right) {
          const [errors, splits] = [a.errors + b.errors, 1 + a.splits + b.splits];
          all.push({ cost: cost + a.cost + b.cost, errors, splits, test, a, b });
        }
      }
    }
    return all.filter(({ cost, splits }) => cost < Infinity && !(splits > problem.maxSplits));
  };
  const labelIn = (tree, values) =>
    tree.test
      ? labelIn(tree.test.holds(values[tree.test.column.name]) ? tree.a : tree.b, values)
      : tree.label;
  const points = everyRow.map((row) => destinations(dataset, problem, row));
  let best = [Infinity, Infinity];
  for (const tree of trees(everyRow, []).sort((a, b) => a.cost - b.cost)) {
    if (nearly(tree.cost) > best[0]) break;
    const worst = worstCase(dataset, problem, points, (values) => labelIn(tree, values));
    const score = [nearly(tree.cost - tree.errors + worst), tree.splits];
    best = least([best, score]);
  }
  return best[0] < Infinity ? best : undefined;
}
