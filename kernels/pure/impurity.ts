import { RowSet, setBytes } from "../base/row-set";
import { spend } from "../base/work";
import { randomShare } from "./random";
import { SideSet } from "./side-set";
import { classCount, lastInChain, nextChain, rowsOf, rowsOfClass } from "./table";
import { inTeam } from "./team";

/**
 * The Gini impurity left after `side` splits `rows`, or infinity if it does not split them.
 * With `evenly` the parts' impurities are squared, which favours shallow trees over small ones.
 */
export function impurityAfter(rows: RowSet, side: RowSet, evenly: bool): f32 {
  let inside = 0;
  let outside = 0;
  let insideSquares = 0;
  let outsideSquares = 0;
  for (let label = 0; label < classCount; label++) {
    const members = rowsOfClass(label);
    let all = 0;
    let taken = 0;
    for (let at: usize = 0; at < setBytes; at += 8) {
      const bits = rows.word(at) & members.word(at);
      all += i32(popcnt(bits));
      taken += i32(popcnt(bits & side.word(at)));
    }
    inside += taken;
    outside += all - taken;
    insideSquares += taken * taken;
    outsideSquares += (all - taken) * (all - taken);
  }
  spend(4 + classCount * (1 + i32(setBytes >> 3)));
  if (inside === 0 || outside === 0) return f32.POSITIVE_INFINITY;
  const one = f32(inside) - f32(insideSquares) / f32(inside);
  const other = f32(outside) - f32(outsideSquares) / f32(outside);
  return evenly ? one * one + other * other : one + other;
}

/** The purest of a few evenly spaced sides from each chain. All of `sides` must split the rows. */
export function purestSide(rows: RowSet, sides: SideSet): i32 {
  let best = -1;
  let lowest = f32.POSITIVE_INFINITY;
  for (let low = sides.next(0); low >= 0; low = nextChain(sides, low)) {
    const high = lastInChain(sides, low);
    const step = 1 + ((high - low) >> 2);
    for (let side = low + (step >> 1); side <= high; side += step) {
      // Noise sends the threads of a team different ways.
      const noise: f32 = inTeam ? f32(1 + 0.1 * randomShare()) : 1;
      const impurity = noise * impurityAfter(rows, rowsOf(side), true);
      if (impurity >= lowest) continue;
      best = side;
      lowest = impurity;
    }
  }
  return best;
}
