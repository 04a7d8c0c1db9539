import { InputError } from "../base/errors.js";
import { unknownName } from "../base/suggest.js";
import { expectHeapUse } from "../compute/index.js";
import type { Description } from "./description.js";
import { loadModel } from "./model/model.js";
import { Run } from "./run/run.js";
import type { Solution } from "./solution.js";

/** What `solve({ engine })` hands a description to. Its tolerance and assembly level are in the description. */
export type Engine = (description: Description, options: { readonly ranks?: number }) => Promise<Solution>;

const embedded: Engine = async (description, { ranks = 1 }) => {
  if (ranks > 1) {
    throw new InputError('The embedded engine runs in one process. For several ranks, add engine: "hypre".');
  }
  return new Run(await loadModel(description, expectHeapUse)).complete();
};

const engines = new Map([["embedded", embedded]]);

/** Makes an engine available to `solve({ engine: name })`. */
export function registerEngine(name: string, engine: Engine): void {
  engines.set(name, engine);
}

/** The engine of this name. */
export function findEngine(name: string): Engine {
  const engine = engines.get(name);
  if (!engine) throw unknownName("engine", name, engines.keys());
  return engine;
}
