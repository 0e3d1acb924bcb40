import { describe, expect, it } from "vitest";
import { InputError } from "../../src/support/errors.js";
import { range } from "../../src/support/numbers.js";
import { seededRandom } from "../../src/support/random.js";
import { DEEPEST_TREE } from "../../src/tree/check.js";
import { predict, showTree } from "../../src/tree/index.js";
import { runCli } from "../support/cli.js";
import { itNeeding } from "../support/environment.js";
import { runSqlite, startMariadb, startPostgres } from "./databases.js";
import { PYTHON_WITH_PANDAS, python, runJavaScript, runPython } from "./interpreters.js";
import {
  deepTree,
  HOSTILE,
  hostileTree,
  leaf,
  regressionTree,
  split,
  treeWith,
} from "./support.js";

const DAY = Date.UTC(2024, 0, 31);
const CELLS = {
  n: [
    -1,
    "0.1",
    0.30000000000000004,
    0.3,
    " 10 ",
    "9",
    "1e-7",
    1e21,
    ".5",
    "-999.0",
    "?",
    "NA",
    "",
    "n/a",
    null,
  ],
  c: ["a", " b", "B", "unseen", "none", "1", 1, 2, "?", "NA", "", null],
  d: [
    "2024-01-31",
    "2024-01-31T00:00:00.001Z",
    "2024-01-31 01:00+02:00",
    "2024-02",
    "1969-05-05",
    "?",
    "",
    null,
  ],
  s: ["acgtacgtac", "cagtacgtac", "?"],
};
const TESTS = [
  ...[0.3, 1e-7, 9.5, -1].map((threshold) => ({ column: "n", kind: "atMost", threshold })),
  {
    column: "n",
    kind: "within",
    intervals: [{ atMost: -1 }, { above: 0.1, atMost: 0.5 }, { above: 9 }],
  },
  ...["a", "b", "1", "none"].map((value) => ({ column: "c", kind: "equals", value })),
  { column: "c", kind: "oneOf", values: ["B", "2"] },
  { column: "d", kind: "atMost", threshold: DAY },
  { column: "d", kind: "within", intervals: [{ above: DAY - 1 }] },
  { column: "s[2]", kind: "equals", value: "a" },
  ...["n", "c", "d", "s[2]"].map((column) => ({ column, kind: "present" })),
];

/** A full tree of random tests with a class for each leaf, so that any wrong turn shows. */
function randomCase(seed) {
  const random = seededRandom(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const classes = range(32).map((at) => `k${at}`);
  const grow = (from, size) =>
    size === 1
      ? leaf(classes[from], classes)
      : split(pick(TESTS), grow(from, size / 2), grow(from + size / 2, size / 2));
  const letters = Object.fromEntries(range(10).map((at) => [`s[${at + 1}]`, "categorical"]));
  const reading = { sequences: ["s"], ...(seed % 2 === 0 ? { missing: ["?", "-999"] } : {}) };
  const tree = treeWith(
    { n: "numeric", c: "categorical", d: "date", ...letters },
    classes,
    grow(0, 32),
    { reading },
  );
  const row = () =>
    Object.fromEntries(Object.entries(CELLS).map(([name, cells]) => [name, pick(cells)]));
  return { tree, rows: range(150).map(row) };
}

const CASES = [
  ...range(8).map(randomCase),
  {
    tree: hostileTree(),
    rows: [...HOSTILE, ""].map((chosen) =>
      Object.fromEntries(HOSTILE.map((text) => [text, text === chosen ? text : "no"])),
    ),
  },
  { tree: treeWith({}, ["only"], leaf("only", ["only"])), rows: [{ x: 1 }, { x: 2 }] },
  { tree: deepTree(120), rows: range(122).map((x) => ({ x })) },
  { tree: regressionTree(), rows: [{ x: 0 }, { x: 1 }], expected: [-1.5, 1 / 3] },
];

const deepest = {
  tree: deepTree(DEEPEST_TREE),
  rows: [0, 1.5, 999, 1000, 9999].map((x) => ({ x })),
};

/** A chain of tests with a class each, so that a cell's label says nearly what it was read as. */
function ladder(kind, tests, reading) {
  const classes = range(tests.length + 2).map((at) => `k${at}`);
  const root = [...tests, { kind: "present" }].reduceRight(
    (no, test, at) => split({ column: "v", ...test }, leaf(classes[at], classes), no),
    leaf(classes.at(-1), classes),
  );
  return treeWith({ v: kind }, classes, root, {
    reading: { columns: [{ name: "v", ...reading }] },
  });
}

const atMost = (thresholds) => thresholds.map((threshold) => ({ kind: "atMost", threshold }));
const equals = (values) => values.map((value) => ({ kind: "equals", value }));
const NOON = Date.UTC(2020, 0, 1, 12);
const HOUR = 3_600_000;
const TIMES = atMost(
  [-12 * HOUR, -2 * HOUR, -1, 0, 0.1, 499, 500, 500.25, 2 * HOUR].map((ms) => NOON + ms),
);
const NUMBERS = atMost([-1e300, -12, 0, 1.2, 1.5, 9, 70, 1200.5, 9000, 1e300]);
const CATEGORIES = equals(["True", "2", "3.0", "1.50", "007", "é", "None", "a b"]);

/** Every export must read `plain`. It may refuse the `other` cells, but never read them otherwise. */
const SPELLINGS = [
  {
    tree: ladder("numeric", NUMBERS),
    plain: [
      1.2,
      -12,
      "+1.5",
      "9.000",
      "1E1",
      "5.",
      "007",
      "inf",
      "-Infinity",
      "\u00a09\u3000",
      "NaN",
      "#N/A",
      "-",
      ".",
    ],
    other: ["1,5", "1,200.5", "1 200", "(12)", "12-", "−12", "$9", "70 kg", "9%", "９", "∞"],
  },
  {
    tree: ladder("numeric", NUMBERS, { decimal: "comma", unit: "kg" }),
    plain: [9.125, 1.2, "1.5", "9000", "0.125"],
    other: ["9.000", "1.200", "-1.200", "1.200,50", "1,200", "9.000 kg"],
  },
  ...[{}, { microseconds: true, dateOrder: "dmy" }].map((reading) => ({
    tree: ladder("date", TIMES, reading),
    plain: [
      "20200101",
      20200101,
      "2020-01",
      "NaT",
      ...[
        "+0000",
        "+02",
        "-02",
        "+0200",
        "-01:30",
        "Z",
        " UTC",
        " +02:00",
        ".5",
        ".5+00",
        ".0001",
        ".000101",
        ".50025",
        ".500250999Z",
      ].map((end) => `2020-01-01T12:00:00${end}`),
      "2020-01-01 12:00+02",
      "2019-12-31 23:59:59-13:00",
    ],
    other: [
      "2020/01/01",
      "2020-1-1",
      "13/01/2020",
      "1 Jan 2020",
      "2020-01-01 1:00 pm",
      "2020-01-01 12:00:00,5",
      "2020-01-01 12:00 GMT",
      "2019-12-31T24:00",
      "20200101T12:00",
    ],
  })),
  {
    tree: ladder("categorical", CATEGORIES),
    plain: [
      "TRUE",
      "true",
      true,
      1,
      "1",
      "False",
      2,
      "2.0",
      "2.00",
      "3",
      3,
      1.5,
      "1.5",
      7,
      "7",
      "e\u0301",
      "É",
      "None",
      "none",
      "NaN",
      "\u2003a b\n",
      "A B",
    ],
    other: [],
  },
  {
    tree: ladder("categorical", equals(["True", "2", "?"]), { exact: true, missing: ["NA"] }),
    plain: ["True", "TRUE", 2, "2.0", "?", "NA"],
    other: [],
  },
];

/** Each spelling as it is, and in seeded disguises that `predict` accepts. */
function spellingCases() {
  const random = seededRandom(7);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const disguised = (cell) => {
    const at = Math.floor(random() * (cell.length + 1));
    return cell.slice(0, at) + pick([..."0159 .,:-+eTZ", ""]) + cell.slice(at + pick([0, 1]));
  };
  return SPELLINGS.flatMap(({ tree, plain, other }) => {
    const accepted = (v) => {
      try {
        return predict(tree, [{ v }]).length > 0;
      } catch (error) {
        if (error instanceof InputError) return false;
        throw error;
      }
    };
    const texts = [...plain, ...other].filter((cell) => typeof cell === "string");
    const more = new Set(
      range(60)
        .map(() => disguised(pick(texts)))
        .filter(accepted),
    );
    return [
      ...plain.map((v) => ({ tree, rows: [{ v }] })),
      ...[...other, ...more].map((v) => ({ tree, rows: [{ v }], mayRefuse: true })),
    ];
  });
}

const REFUSED = [
  { tree: SPELLINGS[0].tree, rows: [{ v: "12 apples and 3 pears" }], expected: null },
  { tree: SPELLINGS[2].tree, rows: [{ v: "soon" }], expected: null },
];

function expectAgreement(format, run, moreCases = []) {
  // MySQL allows no emoji in a column's name.
  const usual =
    format === "mysql" ? JSON.parse(JSON.stringify(CASES).replaceAll("😀", "ü")) : CASES;
  const cases = [...usual, ...moreCases, ...spellingCases(), ...REFUSED];
  const results = run(cases.map(({ tree, ...job }) => ({ ...job, code: showTree(tree, format) })));
  const wrong = cases.flatMap(({ tree, rows, mayRefuse, expected = predict(tree, rows) }, at) => {
    const got = typeof expected?.[0] === "number" ? results[at]?.map(Number) : results[at];
    const agrees = JSON.stringify(got) === JSON.stringify(expected);
    return agrees || (mayRefuse && results[at] === null)
      ? []
      : { row: rows[0], expected, got: results[at] };
  });
  expect(wrong).toEqual([]);
}

/** Columns of one SQL type, whose values `predict` gets as numbers, booleans or ISO text. */
const typedCases = (type, spelling, cells) => ({
  tree: SPELLINGS[spelling].tree,
  rows: cells.map((v) => ({ v })),
  type,
});
const TYPED = [
  typedCases("DOUBLE PRECISION", 4, [2, 3, 1.5, 7, 4]),
  typedCases("DOUBLE PRECISION", 5, [2, 3]),
  typedCases("DECIMAL(9, 2)", 4, [2, 3, 1.5]),
  typedCases("BOOLEAN", 4, [true, false]),
  typedCases("DOUBLE PRECISION", 1, [9.125, 1.2, 1.2000000000000002]),
  typedCases("DATE", 2, ["2020-01-01", "2020-01-02"]),
];
const stamps = (type) =>
  typedCases(type, 3, ["2020-01-01 12:00:00.0001", "2020-01-01 12:00:00.000101"]);
const AS_TEXT = CASES.slice(0, 8).map((each) => ({ ...each, type: "TEXT" }));

describe("exported code agrees with predict, or raises an error", () => {
  it("JavaScript", () => expectAgreement("js", runJavaScript, [deepest]));
  itNeeding({ programs: ["python3"] }, "Python", () =>
    expectAgreement("python", runPython, [deepest]),
  );
  itNeeding({ programs: ["sqlite3"] }, "SQLite", () =>
    expectAgreement("sql", runSqlite, [...AS_TEXT, ...TYPED]),
  );
  itNeeding({ programs: ["initdb", "postgres", "psql"] }, "PostgreSQL", async () =>
    expectAgreement("postgresql", await startPostgres(), [
      ...TYPED,
      stamps("TIMESTAMP"),
      typedCases("TIMESTAMPTZ", 2, ["2020-01-01 12:00+02", "2020-01-01 12:00Z"]),
    ]),
  );
  itNeeding({ programs: ["mariadbd", "mariadb"] }, "MySQL's dialect, in MariaDB", async () =>
    expectAgreement("mysql", await startMariadb(), [...TYPED, stamps("DATETIME(6)")]),
  );

  it("on cases that reach many leaves", () => {
    const reached = CASES.slice(0, 9).map(({ tree, rows }) => new Set(predict(tree, rows)).size);
    expect(Math.min(...reached)).toBeGreaterThanOrEqual(8);
  });

  it("for dates whose pattern had the day before the month", () => {
    const tree = ladder("date", TIMES, { datePattern: "yyyy-dd-MM" });
    const job = { code: showTree(tree, "js"), rows: [{ v: "2020-02-01" }] };
    expect(runJavaScript([job])).toEqual([null]);
    expect(() => showTree(tree, "sql")).toThrow("SQL cannot tell");
  });
});

it("JavaScript can be pasted into a web page", () => {
  expect(showTree(hostileTree(), "js")).not.toMatch(/<\/script|<!--/);
});

describe("rows as programs hold them", () => {
  const classes = ["0", "1"];
  const [no, yes] = classes.map((label) => leaf(label, classes));
  const tree = treeWith(
    { pool: "categorical", x: "numeric" },
    classes,
    split(
      { column: "pool", kind: "equals", value: "None" },
      split({ column: "x", kind: "atMost", threshold: 0.1 }, yes, no),
      no,
    ),
  );

  it("JavaScript takes an array, gives typed labels, and refuses a row of other columns", async () => {
    const code = await import(`data:text/javascript,${encodeURIComponent(showTree(tree, "js"))}`);
    const rows = [{ pool: "None", x: 0 }, { pool: "big" }];
    expect([rows.map(code.predict), code.predict(rows, { typed: true })]).toEqual([
      ["1", "0"],
      [1, 0],
    ]);
    for (const row of [{ Pool: "None" }, {}, ["None", 0], null])
      expect(() => code.predict(row)).toThrow('none of the columns ["pool","x"]');
  });

  itNeeding(
    { programs: ["python3"] },
    "Python refuses a row of other columns, and takes bytes",
    () => {
      const script = `
from tree import predict
print(predict({"pool": b"None", "x": 0}), predict([{"pool": "None", "x": 0}, {"x": 0}], typed=True))
predict({"Pool": "None"})`;
      const { stdout, stderr } = python("python3", script, { "tree.py": showTree(tree, "python") });
      expect(stdout).toBe("1 [1, 0]\n");
      expect(stderr).toContain("the row has none of the columns ['pool', 'x']");
    },
  );

  itNeeding(
    { programs: PYTHON_WITH_PANDAS ? [] : ["python3 with pandas and scipy"] },
    "Python takes frames and SciPy's ARFF records",
    () => {
      const script = `
import pandas, scipy.io.arff
from tree import predict
records, _ = scipy.io.arff.loadarff("d.arff")
frame = pandas.DataFrame(records).astype({"x": "float32"})
for rows in (records, frame):
    print(predict(rows, typed=True))
print(predict(records[0]), predict(frame.iloc[0].to_dict() | {"x": 0}), predict(next(frame.itertuples())._replace(x=0)))
predict(frame[["x"]])`;
      const { stdout, stderr } = python(PYTHON_WITH_PANDAS, script, {
        "tree.py": showTree(tree, "python"),
        "d.arff":
          "@relation r\n@attribute pool {None,big}\n@attribute x real\n@data\nNone,0.1\nNone,?\n?,0\n",
      });
      expect(stdout).toBe("[1, 0, 0]\n[1, 0, 0]\n1 1 1\n");
      expect(stderr).toContain("the frame lacks the columns ['pool']");
    },
  );

  it("show and the module warn of a category that pandas makes NaN", () => {
    const { stdout, stderr } = runCli(["show", "-", "--format", "python"], {
      input: JSON.stringify(tree),
    });
    expect(stderr).toMatch(/pandas reads the category "None" of column "pool" as NaN/);
    expect(stdout.split('"""')[1]).toContain("keep_default_na=False");
  });
});
