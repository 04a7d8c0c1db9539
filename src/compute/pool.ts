import { MessageChannel, type MessagePort, Worker } from "node:worker_threads";
import { type Argument, type CompiledLoop, instantiate, type Loop, type LoopExports } from "./module.js";
import { type JobBoard, workerMain, type WorkerMessage, type WorkerSetup, workOnJob } from "./worker.js";

/** The most chunks that one job is cut into. */
export const maximumChunks = 256;

const maximumArguments = 32;

/** Generated modules come and go with the user's forms, so the threads forget them all after this many. */
const maximumInstances = 512;

const slots: JobBoard["slots"] = {
  unclaimed: 0,
  finished: 16,
  failed: 17,
  loop: 18,
  count: 19,
  chunks: 20,
  argumentCount: 21,
  nextPage: 32,
  endPage: 33,
};

interface KnownLoop {
  readonly id: number;
  readonly code: CompiledLoop;
  readonly call: LoopExports[string];
  isSent: boolean;
}

/** A module on the calling thread, and those of its loops that have run. */
interface Instance {
  readonly code: CompiledLoop;
  readonly exports: LoopExports;
  readonly loops: Map<string, KnownLoop>;
}

/** Runs loops over one memory: on the calling thread, and on workers that start with the first large job. */
export class ThreadPool {
  private readonly board: JobBoard = {
    control: new Int32Array(new SharedArrayBuffer(4 * 48)),
    slots,
    values: new Float64Array(new SharedArrayBuffer(8 * maximumArguments)),
    results: new Float64Array(new SharedArrayBuffer(8 * maximumChunks)),
  };
  private readonly workers: { worker: Worker; port: MessagePort }[] = [];
  private readonly instances = new Map<number | string, Instance>();
  private nextLoopId = 0;

  constructor(
    private readonly memory: WebAssembly.Memory,
    readonly threads: number,
  ) {}

  get startedWorkers(): number {
    return this.workers.length;
  }

  call(loop: Loop<Argument[]>, values: number[]): number {
    return this.lookUp(loop).call(...values) ?? 0;
  }

  /** Calls the loop on `chunks` equal parts of `[0, count)`, and returns the parts' results in order. */
  share(loop: Loop<Argument[]>, count: number, chunks: number, values: number[]): Float64Array {
    const known = this.lookUp(loop);
    this.startWorkers();
    if (!known.isSent) this.send({ id: known.id, code: known.code, name: loop.name });
    known.isSent = true;

    const { control, results } = this.board;
    this.board.values.set(values);
    control[slots.loop] = known.id;
    control[slots.count] = count;
    control[slots.chunks] = chunks;
    control[slots.argumentCount] = values.length;
    Atomics.store(control, slots.failed, 0);
    Atomics.store(control, slots.finished, 0);
    Atomics.store(control, slots.unclaimed, chunks);
    Atomics.notify(control, slots.unclaimed);

    // This thread works too, so a job never waits for a worker that is still starting.
    workOnJob(this.board, () => known.call);
    for (let spins = 0, done; (done = Atomics.load(control, slots.finished)) < chunks; spins++) {
      if (spins > 40_000) Atomics.wait(control, slots.finished, done, 100);
    }
    if (Atomics.load(control, slots.failed)) throw new Error(`The WebAssembly loop ${loop.name} trapped.`);
    return results.subarray(0, chunks);
  }

  /** Has the workers map these pages of the memory whenever they have no job. */
  mapWhenIdle(firstPage: number, endPage: number): void {
    const { control } = this.board;
    this.startWorkers();
    Atomics.store(control, slots.nextPage, firstPage);
    Atomics.store(control, slots.endPage, endPage);
    Atomics.notify(control, slots.unclaimed);
  }

  stop(): void {
    Atomics.store(this.board.control, slots.unclaimed, 0);
    for (const { worker, port } of this.workers.splice(0)) {
      port.close();
      void worker.terminate();
    }
  }

  private lookUp(loop: Loop<Argument[]>): KnownLoop {
    const { code, exports, loops } = this.instanceOf(loop);
    let known = loops.get(loop.name);
    if (!known)
      loops.set(loop.name, (known = { id: this.nextLoopId++, code, call: exports[loop.name], isSent: false }));
    return known;
  }

  private instanceOf({ module, linked }: Loop<Argument[]>): Instance {
    const key = linked ? `${module.id} ${linked.id}` : module.id;
    let instance = this.instances.get(key);
    if (instance) return instance;
    if (this.instances.size >= maximumInstances) {
      this.instances.clear();
      this.send("forget");
    }
    const code = { module: module.compiled, linked: linked?.compiled };
    instance = { code, exports: instantiate(code, this.memory, 0), loops: new Map() };
    this.instances.set(key, instance);
    return instance;
  }

  private send(message: WorkerMessage): void {
    for (const { port } of this.workers) port.postMessage(message);
  }

  private startWorkers(): void {
    while (this.workers.length < this.threads - 1) this.startWorker();
  }

  private startWorker(): void {
    const { port1, port2 } = new MessageChannel();
    const workerData: WorkerSetup = {
      board: this.board,
      memory: this.memory,
      thread: this.workers.length + 1,
      port: port2,
    };
    const source = `(${workerMain})(require("node:worker_threads"), ${workOnJob}, ${instantiate})`;
    const worker = new Worker(source, { eval: true, execArgv: [], workerData, transferList: [port2] });
    worker.unref();
    port1.unref();
    this.workers.push({ worker, port: port1 });
  }
}
