// A bump allocator. What it hands out is zeroed, and is freed only all at once.

/** The host throws: the question needs more memory or stack than there is. */
export declare function outOfMemory(): void;

const MOST_PAGES: u64 = 65535;

let top = u64(__heap_base);

export function releaseAll(): void {
  memory.fill(__heap_base, 0, usize(top) - __heap_base);
  top = __heap_base;
}

/** By default it starts on a cache line. */
export function allocate(bytes: u64, alignment: u64 = 64): usize {
  const start = (top + alignment - 1) & ~(alignment - 1);
  const needed = ((start + bytes) >> 16) + 1;
  const held = u64(memory.size());
  if (needed > held) {
    const wanted = min(max(needed, 2 * held), MOST_PAGES);
    if (needed > wanted || memory.grow(i32(wanted - held)) < 0) outOfMemory();
  }
  top = start + bytes;
  return usize(start);
}

/** Several lie side by side, and `nth` finds them. */
export function create<Struct>(count: i32 = 1): Struct {
  return changetype<Struct>(allocate(u64(count) * offsetof<Struct>()));
}

export function nth<Struct>(first: Struct, at: i32): Struct {
  return changetype<Struct>(changetype<usize>(first) + usize(at) * offsetof<Struct>());
}

export function unset<Pointer>(): Pointer {
  return changetype<Pointer>(0);
}

/** An address read as an array, with no length and no checks. */
@unmanaged
export class Span<T> {
  @inline @operator("[]") get(at: i32): T {
    return load<T>(this.address + (usize(at) << alignof<T>()));
  }

  @inline @operator("[]=") set(at: i32, value: T): void {
    store<T>(this.address + (usize(at) << alignof<T>()), value);
  }

  @inline get address(): usize {
    return changetype<usize>(this);
  }

  @inline clear(count: i32): void {
    memory.fill(this.address, 0, usize(count) << alignof<T>());
  }
}

export function span<T>(count: i64): Span<T> {
  return changetype<Span<T>>(allocate(u64(count) << alignof<T>()));
}
