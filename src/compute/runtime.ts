import { availableParallelism } from "node:os";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { InputError } from "../base/errors.js";
import { Heap, heapLimitBytes } from "./heap.js";
import { clearPages } from "./pages.generated.js";
import { maximumChunks, ThreadPool } from "./pool.js";

/** The heap and the threads that work on it. They start and end together. */
export interface Runtime {
  readonly heap: Heap;
  readonly pool: ThreadPool;
}

/** Sparse loops are bound by memory bandwidth, which more threads than this rarely raise. */
const mostDefaultThreads = 8;
const mostThreads = 256;

/** An idle heap beyond this size goes back to the system. A smaller one is kept for the next solve. */
const keptHeapBytes = 128 * 2 ** 20;
const idleMilliseconds = 1000;

const systemPageBytes = 4096;
const pagesPerChunk = 128;

/** A smaller solve would have mapped its own pages by the time a worker has started. */
const leastBytesMappedAhead = 32 * 2 ** 20;

/** With its preconditioner, a solve rarely takes less than this multiple of the least that it needs. */
const usualExcess = 1.35;

let runtime: Runtime | undefined;
let chosenThreads: number | undefined;
let idleTimer: NodeJS.Timeout | undefined;

function checkedThreadCount(count: number, source: string): number {
  if (Number.isInteger(count) && count >= 1 && count <= mostThreads) return count;
  throw new InputError(`${source} must be a whole number from 1 to ${mostThreads}.`);
}

/** The number of threads that large problems use, the calling one included. */
export function threadCount(): number {
  const known = runtime?.pool.threads ?? chosenThreads;
  if (known !== undefined) return known;
  const setting = process.env.GALERKIN_THREADS;
  return setting
    ? checkedThreadCount(Number(setting), `GALERKIN_THREADS is "${setting}", but it`)
    : Math.min(availableParallelism(), mostDefaultThreads);
}

/** Sets the number of threads for later solves. Results do not depend on it. */
export function setThreadCount(count: number): void {
  chosenThreads = checkedThreadCount(count, "The thread count");
  discardRuntime();
}

export function currentRuntime(): Runtime {
  if (!runtime) {
    const heap = new Heap(({ start, end }, freshFrom) => {
      const pages = Math.ceil((end - start) / systemPageBytes);
      const chunks = Math.min(maximumChunks, Math.ceil(pages / pagesPerChunk));
      pool.share(clearPages, pages, chunks, [start, end, freshFrom]);
    });
    const pool: ThreadPool = new ThreadPool(heap.memory, threadCount());
    runtime = { heap, pool };
  }
  return runtime;
}

/**
 * Announces work that needs at least this much of the heap. Mapping fresh pages is a large share of a solve, and the
 * workers can do it while this thread refines, numbers and compiles.
 */
export function expectHeapUse(bytes: number): void {
  if (bytes < leastBytesMappedAhead || threadCount() === 1) return;
  const { heap, pool } = currentRuntime();
  pool.mapWhenIdle(...heap.reserve(Math.min(Math.ceil(usualExcess * bytes), heapLimitBytes)));
  // The work may fail before it has a workspace, whose end would give the pages back.
  shrinkWhenIdle();
}

/** Stops the workers and lets go of the heap. Arrays in it stay valid, as ordinary arrays. */
export function discardRuntime(): void {
  runtime?.pool.stop();
  runtime = undefined;
}

/** V8 does not count shared memory as pressure, so without this a discarded heap could stay for hours. */
export function collectGarbage(): void {
  setFlagsFromString("--expose-gc");
  (runInNewContext("gc") as () => void)();
}

/** WebAssembly memory cannot shrink: a large heap is given back by discarding it once nothing uses it. */
export function shrinkWhenIdle(): void {
  if (!runtime || runtime.heap.usedBytes > 0 || runtime.heap.footprint <= keptHeapBytes) return;
  clearTimeout(idleTimer);
  idleTimer = setTimeout(() => {
    if (runtime?.heap.usedBytes !== 0) return;
    discardRuntime();
    setTimeout(collectGarbage, idleMilliseconds).unref();
  }, idleMilliseconds).unref();
}
