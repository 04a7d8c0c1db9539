import type { MessagePort } from "node:worker_threads";
import type { FromMain, SharedCounters, ToMain } from "../threads.js";
import { connectDisplay } from "./display.js";
import { Outputs } from "./outputs.js";
import { CellRunner } from "./runner.js";
import { warmUp } from "./warm-up.js";

/** A cell that prints faster than the protocol thread reads has to wait at this many messages. */
const mostBacklog = 5000;
const closingMilliseconds = 3000;

/** Gives the main thread over to running the cells that the protocol thread sends. */
export async function serveCells(port: MessagePort, { backlog, socketsClosed }: SharedCounters): Promise<void> {
  const send = (message: FromMain): void => {
    port.postMessage(message);
    const waiting = Atomics.add(backlog, 0, 1) + 1;
    if (waiting > mostBacklog) Atomics.wait(backlog, 0, waiting, 20);
  };
  const outputs = new Outputs(send);
  const runner = new CellRunner(outputs);
  connectDisplay(outputs);
  outputs.captureStreams();

  // The cell's own line lies beneath all of a solver's frames.
  Error.stackTraceLimit = 100;
  process.on("uncaughtException", (error) => runner.reportUncaught(error));
  process.on("unhandledRejection", (reason) => runner.reportUncaught(reason));
  process.on("rejectionHandled", () => undefined);
  // When a cell calls `process.exit`, its last text must get out, and ZeroMQ aborts unless its sockets are closed.
  process.on("exit", () => {
    send({ type: "exiting" });
    Atomics.wait(socketsClosed, 0, 0, closingMilliseconds);
  });
  process.on("SIGINT", () => send({ type: "sigint" }));

  port.on("message", (message: ToMain) => {
    if (message.type === "run") void runner.run(message);
    else if (message.type === "interrupt") send({ type: "interrupted", outcome: runner.interrupt() });
    else process.exit(0);
  });
  await warmUp();
  send({ type: "ready" });
}
