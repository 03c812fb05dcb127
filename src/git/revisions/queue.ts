interface Dated {
  readonly date: number;
}

interface Slot<T> {
  readonly item: T;
  readonly arrival: number;
}

function precedes(a: Slot<Dated>, b: Slot<Dated>): boolean {
  return a.item.date === b.item.date ? a.arrival < b.arrival : a.item.date > b.item.date;
}

/** A heap that gives the newest first, and of equals the one that came first. Git's order depends on both. */
export class DateQueue<T extends Dated> {
  private readonly slots: Slot<T>[] = [];
  private arrivals = 0;

  push(item: T): void {
    const slot = { item, arrival: this.arrivals++ };
    let at = this.slots.length;
    while (at > 0) {
      const above = this.slots[(at - 1) >> 1];
      if (!above || precedes(above, slot)) break;
      this.slots[at] = above;
      at = (at - 1) >> 1;
    }
    this.slots[at] = slot;
  }

  peek(): T | undefined {
    return this.slots[0]?.item;
  }

  pop(): T | undefined {
    const { slots } = this;
    const top = this.peek();
    const last = slots.pop();
    if (!last || slots.length === 0) return top;
    let at = 0;
    for (let child = 1; child < slots.length; child = 2 * at + 1) {
      const [left, right] = [slots[child], slots[child + 1]];
      const first = left && right && precedes(right, left) ? right : left;
      if (!first || precedes(last, first)) break;
      slots[at] = first;
      at = first === left ? child : child + 1;
    }
    slots[at] = last;
    return top;
  }

  some(test: (item: T) => boolean): boolean {
    return this.slots.some((slot) => test(slot.item));
  }
}
