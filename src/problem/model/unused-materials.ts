import { namesInText } from "../../expr/index.js";
import { Field } from "../../fem/field.js";
import type { Description } from "../description.js";

/** Every word in the texts that a value holds. The form of a user's type may be a function, so its source counts. */
function wordsIn(value: unknown): string[] {
  if (typeof value === "string" || typeof value === "function") return namesInText(String(value));
  if (typeof value !== "object" || value === null || value instanceof Field || ArrayBuffer.isView(value)) return [];
  return Object.values(value).flatMap(wordsIn);
}

/** A note for each material property that nothing names, as when a kernel was left with its default coefficient. */
export function notesOnUnusedMaterials({ definitions, objects, manufactured }: Description): string[] {
  const properties = new Set(definitions.filter(({ isMaterial }) => isMaterial).map(({ name }) => name));
  if (properties.size === 0) return [];
  const named = new Set(wordsIn([definitions.map(({ value }) => value), objects, manufactured]));
  return [...properties]
    .filter((name) => !named.has(name))
    .map(
      (name) =>
        `The material property "${name}" has no effect, since nothing names it. ` +
        `A kernel uses it only when told to, as in .kernel("Diffusion", { coefficient: "${name}" }).`,
    );
}
