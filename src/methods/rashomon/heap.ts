/** A binary heap whose top has the least `value`. */
export class Heap<T extends { readonly value: number }> {
  private readonly items: T[] = [];

  /** Infinite when the heap is empty. */
  get leastValue(): number {
    return this.items.length > 0 ? this.items[0].value : Infinity;
  }

  push(item: T): void {
    const { items } = this;
    let at = items.length;
    for (; at > 0 && items[(at - 1) >> 1].value > item.value; at = (at - 1) >> 1) {
      items[at] = items[(at - 1) >> 1];
    }
    items[at] = item;
  }

  /** The heap must not be empty. */
  pop(): T {
    const { items } = this;
    const [top, size] = [items[0], items.length - 1];
    const last = items[size];
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && items[child + 1].value < items[child].value) child++;
      if (items[child].value >= last.value) break;
      items[at] = items[child];
      at = child;
    }
    items[at] = last;
    items.pop();
    return top;
  }
}
