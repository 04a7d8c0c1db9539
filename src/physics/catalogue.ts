import { InputError } from "../base/errors.js";
import { unknownName } from "../base/suggest.js";
import { auxTypes, InitialCondition } from "./aux-kernels.js";
import { conditionTypes } from "./conditions.js";
import { kernelTypes } from "./kernels.js";
import type { Category, ObjectType } from "./object-types.js";
import { outputTypes } from "./outputs.js";
import { showValue } from "./parameters.js";
import { postprocessorTypes } from "./postprocessors.js";
import { transferTypes } from "./transfers.js";

/** The built-in types of each category. A type that is added here gets its checks, completion and reference entry. */
export const catalogue = {
  kernel: kernelTypes,
  bc: conditionTypes,
  ic: { InitialCondition },
  aux: auxTypes,
  postprocessor: postprocessorTypes,
  transfer: transferTypes,
  output: outputTypes,
};

/** Each category in words. */
export const categoryNames: Record<Category, string> = {
  kernel: "kernel",
  bc: "boundary condition",
  ic: "initial condition",
  aux: "aux kernel",
  postprocessor: "postprocessor",
  transfer: "transfer",
  output: "output",
};

/** The type that a name or a user's definition stands for. */
export function findType(category: Category, type: string | ObjectType): ObjectType {
  const types: Readonly<Record<string, ObjectType>> = catalogue[category];
  if (typeof type !== "string") {
    if (type?.category === category) return type;
    throw new InputError(
      `.${category}() takes the name of a type first, such as "${Object.keys(types)[0]}", or a ` +
        `${categoryNames[category]} that you defined. It got ${showValue(type)}.`,
    );
  }
  if (Object.hasOwn(types, type)) return types[type];
  const error = unknownName(categoryNames[category], type, Object.keys(types));
  const home = Object.entries(catalogue).find(([, others]) => Object.hasOwn(others, type));
  if (home) error.message += ` "${type}" belongs in .${home[0]}().`;
  if (/^robin/i.test(type)) error.message += ' A Robin condition is .bc("ConvectiveHeatFlux"), or a "WeakForm".';
  throw error;
}
