import { sum } from "../../../support/numbers.js";
import type { Diagram } from "../../../tree/diagram.js";
import type { OpenedModel } from "../../../tree/model.js";
import { predictorOf } from "../../../tree/predict.js";
import type { Leaf, Tree, TreeNode } from "../../../tree/tree.js";
import { leafFacts, plain } from "../../../tree/wording.js";
import { NEGATIVE, POSITIVE } from "../boxes/bounds.js";
import type { BoxDrawing } from "../boxes/model.js";
import type { RuleList, Verdict } from "../rules/model.js";
import {
  type Cascade,
  Checker,
  cascadeDiagram,
  cascadeText,
  type Fields,
  LONGEST_LIST,
  pictures,
  programs,
  shower,
} from "../saved.js";
import { conditionText, firstMatch } from "./model.js";
import { unfold } from "./unfold.js";

type AnyList = Omit<RuleList, "format">;

export function openRuleList(json: Fields, source: string): OpenedModel {
  const check = new Checker(json, source, json.classes ?? null);
  const classes = json.classes as string[];
  const checkVerdict = ({ label, counts }: Fields, place: string): void => {
    check.that(classes.includes(label as string), `${place}.label`, 'one of "classes"');
    check.counts(counts, classes.length, `${place}.counts`);
  };
  check.that(typeof json.target === "string", "target", "text");
  checkConjunctions(check, json.rules, "rules", checkVerdict);
  checkVerdict(check.fields(json.otherwise, "otherwise"), "otherwise");
  return opened(json as unknown as RuleList, "a rule list");
}

export function openBoxes(json: Fields, source: string): OpenedModel {
  const check = new Checker(json, source);
  const classes = [json.negative, json.positive] as string[];
  const named = classes.every((label) => typeof label === "string") && classes[0] !== classes[1];
  check.that(named, "positive and negative", "two different texts");
  checkConjunctions(check, json.boxes, "boxes", ({ counts }, place) =>
    check.counts(counts, 2, `${place}.counts`),
  );
  check.counts(json.outside, 2, "outside");
  const drawing = json as unknown as BoxDrawing;
  const list: AnyList = {
    ...drawing,
    target: drawing.target ?? drawing.positive,
    classes,
    rules: drawing.boxes.map((box) => ({ ...box, label: classes[POSITIVE] })),
    otherwise: { label: classes[NEGATIVE], counts: drawing.outside },
  };
  return { ...opened(list, "boxes"), target: drawing.target };
}

function checkConjunctions(
  check: Checker,
  list: unknown,
  name: string,
  checkRest: (item: Fields, place: string) => void,
): void {
  let count = 0;
  check.each(list, name, (item, place) => {
    checkRest(item, place);
    count++;
    check.each(item.conditions, `${place}.conditions`, ({ test, holds }, where) => {
      check.that(typeof holds === "boolean", `${where}.holds`, "true or false");
      check.test(test, where);
      count++;
    });
    check.that(count <= LONGEST_LIST, place, `at most ${LONGEST_LIST} rules and conditions in all`);
  });
}

const leafOf = ({ label, counts }: Verdict): Leaf => ({ kind: "leaf", label, counts });

function opened(list: AnyList, name: string): OpenedModel {
  const { version, target, classes, columns, reading, rules, otherwise } = list;
  const treeWith = (root: TreeNode): Tree => ({
    format: "treesat-tree",
    version,
    target,
    classes,
    columns,
    reading,
    root,
  });
  const last = leafOf(otherwise);
  const expanded = (): Tree =>
    treeWith(
      unfold(
        rules.map((rule) => ({ ...rule, leaf: leafOf(rule) })),
        last,
      ),
    );
  const text = (): string => cascadeText(cascadeOf(list));
  const diagram = (): Diagram => cascadeDiagram(cascadeOf(list));
  const writers = {
    text,
    rules: text,
    ...pictures(diagram, plain(target), classes.map(plain)),
    ...programs(expanded),
  };
  // A chain of the same tests tells which columns and categories are used.
  const chain = rules
    .flatMap(({ conditions }) => conditions)
    .reduce((no: TreeNode, { test }): TreeNode => ({ kind: "split", test, yes: last, no }), last);
  const predictions = [...rules, otherwise].map((verdict) =>
    predictorOf(treeWith(leafOf(verdict))).predict(() => null),
  );
  return {
    ...predictorOf(treeWith(chain)),
    predict: (row) => predictions[firstMatch(rules, row)],
    show: shower(name, writers),
  };
}

function cascadeOf({ columns, classes, rules, otherwise }: AnyList): Cascade {
  const kinds = new Map(columns.map(({ name, kind }) => [name, kind]));
  const answerOf = (verdict: Verdict): Diagram => ({
    lines: [plain(verdict.label), ...leafFacts(leafOf(verdict), classes)],
    colour: classes.indexOf(verdict.label),
    shares: verdict.counts,
    size: sum(verdict.counts),
  });
  const steps = rules.map((rule) => ({
    conditions: rule.conditions.map((each) => conditionText(each, kinds.get(each.test.column))),
    answer: answerOf(rule),
  }));
  return { steps, otherwise: answerOf(otherwise) };
}
