import type { Block, Heap } from "./heap.js";
import type { Argument, Loop, NumericArray } from "./module.js";
import { maximumChunks } from "./pool.js";
import { currentRuntime } from "./runtime.js";

/** How to cut a loop over `[0, count)` into chunks. The cut never depends on the number of threads. */
export interface Range {
  readonly count: number;
  /** The fewest items that are worth a chunk: aim at 50 microseconds of work or more. */
  readonly grain: number;
}

/** Bytes of one ordinary buffer that are mirrored in the heap for the length of a call. */
interface Mirror {
  readonly original: Uint8Array;
  readonly block: Block;
}

/** Arguments that overlap must still overlap in the heap, so each buffer is mirrored as one range. */
function mirror(heap: Heap, views: NumericArray[]): Mirror {
  const start = Math.min(...views.map((view) => view.byteOffset - (view.byteOffset % 8)));
  const end = Math.max(...views.map((view) => view.byteOffset + view.byteLength));
  const original = new Uint8Array(views[0].buffer, start, end - start);
  const block = heap.allocate(original.length);
  new Uint8Array(heap.memory.buffer, block.start, original.length).set(original);
  return { original, block };
}

/** Adds the arguments to `values` as numbers, unless an array among them lies outside the heap. */
function addAddresses(heap: Heap, args: Argument[], values: number[]): boolean {
  for (let k = 0; k < args.length; k++) {
    const arg = args[k];
    if (typeof arg !== "object") values.push(Number(arg));
    else if (heap.holds(arg)) values.push(arg.byteOffset);
    else return false;
  }
  return true;
}

/** Turns arguments into numbers. Arrays outside the heap are copied in, and back afterwards. */
function withAddresses<T>(heap: Heap, args: Argument[], call: (values: number[]) => T): T {
  const values: number[] = [];
  if (addAddresses(heap, args, values)) return call(values);

  const outsiders = args.filter((arg): arg is NumericArray => typeof arg === "object" && !heap.holds(arg));
  const mirrors = new Map<ArrayBufferLike, Mirror>();
  try {
    for (const { buffer } of outsiders) {
      if (mirrors.has(buffer)) continue;
      const views = outsiders.filter((view) => view.buffer === buffer);
      mirrors.set(buffer, mirror(heap, views));
    }
    const result = call(
      args.map((arg) => {
        if (typeof arg !== "object") return Number(arg);
        const held = mirrors.get(arg.buffer);
        return arg.byteOffset + (held ? held.block.start - held.original.byteOffset : 0);
      }),
    );
    for (const { original, block } of mirrors.values()) {
      original.set(new Uint8Array(heap.memory.buffer, block.start, original.length));
    }
    return result;
  } finally {
    for (const { block } of mirrors.values()) heap.free(block);
  }
}

/** Calls a loop on this thread. Any typed array will do as an argument; those from a workspace are not copied. */
export function run<Parameters extends Argument[]>(loop: Loop<Parameters>, ...args: Parameters): number {
  const { heap, pool } = currentRuntime();
  return withAddresses(heap, args, (values) => pool.call(loop, values));
}

/**
 * Calls `loop(begin, end, ...args)` on chunks of a range, on all threads, and adds up what the chunks return.
 * The sum is taken in chunk order, so it is the same in every run. A range of one chunk starts no thread.
 */
export function parallel<Parameters extends Argument[]>(
  loop: Loop<[begin: number, end: number, ...rest: Parameters]>,
  { count, grain }: Range,
  ...args: Parameters
): number {
  const { heap, pool } = currentRuntime();
  const chunks = Math.min(maximumChunks, count, Math.floor(count / grain));
  return withAddresses(heap, args, (values) => {
    if (chunks <= 1) return pool.call(loop, [0, count, ...values]);
    let sum = 0;
    for (const result of pool.share(loop, count, chunks, values)) sum += result;
    return sum;
  });
}
