import type { Block, Heap } from "./heap.js";
import type { NumericArray } from "./module.js";
import { currentRuntime, discardRuntime, shrinkWhenIdle } from "./runtime.js";

interface ArrayType<T extends NumericArray> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

let active: Workspace | undefined;

const owners = new WeakMap<NumericArray, Workspace>();

/**
 * The owner of arrays in the shared heap. While `run` is in progress, `doubles`, `ints` and the like allocate
 * here. Those arrays are invalid after `dispose`, so results must leave through `detach`.
 */
export class Workspace {
  private readonly blocks = new Map<NumericArray, { heap: Heap; block: Block }>();

  private readonly copies = new Map<NumericArray, NumericArray>();

  /** Runs synchronous work with this as the active workspace. */
  run<T>(work: () => T): T {
    return runIn(this, work);
  }

  allocate<T extends NumericArray>(type: ArrayType<T>, length: number): T {
    const { heap } = currentRuntime();
    const block = heap.allocate(length * type.BYTES_PER_ELEMENT);
    const array = new type(heap.memory.buffer, block.start, length);
    this.blocks.set(array, { heap, block });
    owners.set(array, this);
    return array;
  }

  /** The heap's copy of an array that never changes, such as a mesh's. It is made once for each workspace. */
  keep<T extends NumericArray>(array: T): T {
    const copy = this.run(() => resident((this.copies.get(array) as T | undefined) ?? array));
    if (copy !== array) this.copies.set(array, copy);
    return copy;
  }

  release(array: NumericArray): void {
    const held = this.blocks.get(array);
    held?.heap.free(held.block);
    this.blocks.delete(array);
  }

  dispose(): void {
    for (const array of this.blocks.keys()) this.release(array);
    this.copies.clear();
    shrinkWhenIdle();
  }
}

/** Runs work with the given workspace active, or with none, so that it allocates ordinary arrays. */
export function runIn<T>(workspace: Workspace | undefined, work: () => T): T {
  const outer = active;
  active = workspace;
  try {
    return work();
  } finally {
    active = outer;
  }
}

/** The active workspace. An object that allocates lazily remembers this, to `runIn` it later. */
export function activeWorkspace(): Workspace | undefined {
  return active;
}

/** Runs synchronous work in a new workspace, and frees all that it allocated. */
export function withWorkspace<T>(work: () => T): T {
  const workspace = new Workspace();
  try {
    return workspace.run(work);
  } finally {
    workspace.dispose();
  }
}

function allocate<T extends NumericArray>(type: ArrayType<T>, length: number): T {
  return active ? active.allocate(type, length) : new type(length);
}

/** Zeroed doubles: in the heap inside a workspace, and an ordinary array outside one. */
export function doubles(length: number): Float64Array {
  return allocate<Float64Array>(Float64Array, length);
}

/** As `doubles`, for 32-bit integers. */
export function ints(length: number): Int32Array {
  return allocate<Int32Array>(Int32Array, length);
}

/** As `doubles`, for signed bytes. */
export function bytes(length: number): Int8Array {
  return allocate<Int8Array>(Int8Array, length);
}

/** A copy in the active workspace. */
export function clone<T extends NumericArray>(array: T): T {
  const copy = allocate(array.constructor as ArrayType<T>, array.length);
  copy.set(array);
  return copy;
}

/** The array itself if loops can work on it in place, and otherwise a copy in the active workspace. */
export function resident<T extends NumericArray>(array: T): T {
  return !active || currentRuntime().heap.holds(array) ? array : clone(array);
}

/** As `resident`, for an array that never changes. The active workspace keeps the copy for later calls. */
export function kept<T extends NumericArray>(array: T): T {
  return active?.keep(array) ?? array;
}

/** An ordinary copy, which outlives every workspace. */
export function detach<T extends NumericArray>(array: T): T {
  return array.slice() as T;
}

/** Frees arrays before their workspace ends. Ordinary arrays and subarrays are left alone. */
export function release(...arrays: NumericArray[]): void {
  for (const array of arrays) owners.get(array)?.release(array);
}

/** Recovers after work was cut off without running its `finally` blocks, as an interrupt does. */
export function resetCompute(): void {
  active = undefined;
  discardRuntime();
}
