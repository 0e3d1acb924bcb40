import { expect, it } from "vitest";
import { innerSlotCount, skeletonFor } from "../../../encodings/ordered/skeleton.js";

/** Every shape with this many splits: null is a leaf. */
const shapesOf = (splits) =>
  splits === 0
    ? [null]
    : Array.from({ length: splits }, (_, first) =>
        shapesOf(first).flatMap((a) => shapesOf(splits - 1 - first).map((b) => [a, b])),
      ).flat();

const depthOf = (shape) => (shape ? 1 + Math.max(...shape.map(depthOf)) : 0);

function fits(shape, slot) {
  if (!shape || !slot.children) return !shape;
  const inOrder = (a, b) => fits(a, slot.children[0]) && fits(b, slot.children[1]);
  return inOrder(shape[0], shape[1]) || (slot.reversible && inOrder(shape[1], shape[0]));
}

it("holds every tree within its limits, and none that is deeper", () => {
  for (let splits = 1; splits <= 8; splits++) {
    for (let depth = 1; depth <= splits; depth++) {
      const { root, innerCount } = skeletonFor(depth, splits);
      expect(innerSlotCount(depth, splits)).toBe(innerCount);
      expect(
        shapesOf(splits).filter((shape) => fits(shape, root) !== depthOf(shape) <= depth),
      ).toEqual([]);
    }
  }
  expect(innerSlotCount(10, 10)).toBe(36);
});
