import type * as WorkerThreads from "node:worker_threads";
import type { CompiledLoop, instantiate, LoopExports } from "./module.js";

type JobSlot = "unclaimed" | "finished" | "failed" | "loop" | "count" | "chunks" | "argumentCount";

/** The WebAssembly pages that idle workers are to map. */
type PageSlot = "nextPage" | "endPage";

/** The memory through which the main thread hands a job to the workers. */
export interface JobBoard {
  /** Counters and the description of the job, at the indices in `slots`. */
  readonly control: Int32Array;
  readonly slots: Readonly<Record<JobSlot | PageSlot, number>>;
  readonly values: Float64Array;
  /** What each chunk returned. */
  readonly results: Float64Array;
}

export type WorkerMessage = { id: number; code: CompiledLoop; name: string } | "forget";

export interface WorkerSetup {
  readonly board: JobBoard;
  readonly memory: WebAssembly.Memory;
  readonly thread: number;
  readonly port: WorkerThreads.MessagePort;
}

// Workers get the two functions below as text, so these use nothing outside themselves. No file has to be found.

/** Claims and runs chunks of the current job until none is left. */
export function workOnJob(board: JobBoard, loopOf: (id: number) => LoopExports[string]): void {
  const { control, slots } = board;
  for (let left = Atomics.load(control, slots.unclaimed); left > 0; left = Atomics.load(control, slots.unclaimed)) {
    if (Atomics.compareExchange(control, slots.unclaimed, left, left - 1) !== left) continue;
    // The job cannot end while this chunk is open, so its description is safe to read only now.
    const chunks = control[slots.chunks];
    const count = control[slots.count];
    const chunk = chunks - left;
    const values = [Math.floor((chunk * count) / chunks), Math.floor(((chunk + 1) * count) / chunks)];
    for (let i = 0; i < control[slots.argumentCount]; i++) values.push(board.values[i]);
    try {
      board.results[chunk] = loopOf(control[slots.loop])(...values) ?? 0;
    } catch {
      Atomics.store(control, slots.failed, 1);
    }
    if (Atomics.add(control, slots.finished, 1) + 1 === chunks) Atomics.notify(control, slots.finished);
  }
}

/** The whole life of a worker thread. */
export function workerMain(threads: typeof WorkerThreads, work: typeof workOnJob, link: typeof instantiate): void {
  const { board, memory, thread, port } = threads.workerData as WorkerSetup;
  const loops = new Map<number, LoopExports[string]>();

  function loopOf(id: number): LoopExports[string] {
    while (!loops.has(id)) {
      const message = threads.receiveMessageOnPort(port)!.message as WorkerMessage;
      if (message === "forget") loops.clear();
      else loops.set(message.id, link(message.code, memory, thread)[message.name]);
    }
    return loops.get(id)!;
  }

  /** Has the system map one more page, if any is wanted. Another thread may be using it, so the write changes nothing. */
  function mapNextPage(): boolean {
    const { control, slots } = board;
    const [pageBytes, systemPageBytes] = [65536, 4096];
    const page = Atomics.load(control, slots.nextPage);
    if (page >= Atomics.load(control, slots.endPage)) return false;
    // This thread learns of the memory's growth a little later than the one that grew it.
    if (page * pageBytes >= memory.buffer.byteLength) return false;
    if (Atomics.compareExchange(control, slots.nextPage, page, page + 1) !== page) return true;
    const words = new Int32Array(memory.buffer, page * pageBytes, pageBytes / 4);
    // Atomics.add would read first, and a page that is first read is mapped twice.
    for (let at = 0; at < words.length; at += systemPageBytes / 4) Atomics.compareExchange(words, at, 0, 0);
    return true;
  }

  // Inside a solver the next job comes within microseconds, far sooner than a sleeping thread wakes.
  const spinsBeforeSleep = 40_000;
  for (;;) {
    work(board, loopOf);
    if (mapNextPage()) continue;
    let spins = 0;
    while (spins < spinsBeforeSleep && Atomics.load(board.control, board.slots.unclaimed) === 0) spins++;
    Atomics.wait(board.control, board.slots.unclaimed, 0);
  }
}
