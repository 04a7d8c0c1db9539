import { MessageChannel, Worker } from "node:worker_threads";
import type { ProtocolSetup } from "./threads.js";

function startThread(file: string, options: ConstructorParameters<typeof Worker>[1]): void {
  const writeToTerminal = process.stderr.write.bind(process.stderr);
  new Worker(new URL(file, import.meta.url), options).on("error", (error: Error) => {
    writeToTerminal(`The Galerkin kernel cannot go on: ${error.message}\n`);
    process.exit(1);
  });
}

/** Becomes a Jupyter kernel. The threads start first, so that the kernel answers while the library still loads. */
export async function startKernel(connectionFile: string): Promise<void> {
  const main = new MessageChannel();
  const compiler = new MessageChannel();
  const counter = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));
  const counters = { backlog: counter(), socketsClosed: counter() };
  const setup: ProtocolSetup = { connectionFile, mainPort: main.port1, compilerPort: compiler.port1, counters };
  startThread("./protocol/thread.js", { workerData: setup, transferList: [main.port1, compiler.port1] });
  startThread("./compiler/thread.js", {
    workerData: compiler.port2,
    transferList: [compiler.port2],
    // The checker makes much short-lived garbage, and a roomy nursery saves it many collections.
    resourceLimits: { maxYoungGenerationSizeMb: 96 },
  });
  const { serveCells } = await import("./cells/thread.js");
  await serveCells(main.port2, counters);
}
