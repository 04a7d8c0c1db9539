export { heapLimitBytes, outOfMemory } from "./heap.js";
export { type Loop, type NumericArray, WasmModule } from "./module.js";
export { parallel, type Range, run } from "./run.js";
export { collectGarbage, expectHeapUse, setThreadCount, threadCount } from "./runtime.js";
export * from "./workspace.js";
