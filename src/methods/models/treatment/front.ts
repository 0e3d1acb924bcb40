/** A subtree over ranks, and what it takes off each of two losses. */
export type Offer = { readonly first: number; readonly second: number; readonly splits: number } & (
  | { readonly effect: number }
  | { readonly feature: number; readonly cut: number; readonly yes: Offer; readonly no: Offer }
);

export const leafOf = (effect: number, first: number, second: number): Offer => ({
  effect,
  first: effect * first,
  second: effect * second,
  splits: 0,
});

/** Neutral comes first, so that it wins a tie. */
export const leavesFor = (first: number, second: number): Offer[] =>
  [0, 1, -1].map((effect) => leafOf(effect, first, second));

export const joined = (feature: number, cut: number, yes: Offer, no: Offer): Offer => ({
  feature,
  cut,
  yes,
  no,
  first: yes.first + no.first,
  second: yes.second + no.second,
  splits: yes.splits + no.splits + 1,
});

/** The offers that no other beats on both gains. Of two equal ones it keeps the smaller. */
export class Front {
  /** By rising first gain, and so by falling second gain. */
  readonly offers: Offer[] = [];

  admits(first: number, second: number, splits: number): boolean {
    const rival = this.offers[this.positionOf(first)];
    if (!rival || rival.second < second) return true;
    return rival.first === first && rival.second === second && splits < rival.splits;
  }

  add(offer: Offer): void {
    const { offers } = this;
    if (!this.admits(offer.first, offer.second, offer.splits)) return;
    let start = this.positionOf(offer.first);
    const end = offers[start]?.first === offer.first ? start + 1 : start;
    while (start > 0 && offers[start - 1].second <= offer.second) start--;
    offers.splice(start, end - start, offer);
  }

  /** The first offer whose first gain is at least this. */
  private positionOf(first: number): number {
    let [low, high] = [0, this.offers.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.offers[middle].first >= first) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
