import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

const edges = ["display", "io", "moose", "hypre"];

/** What each layer of the core may import. Nothing in the core imports an edge. */
const core = {
  base: [],
  expr: ["base"],
  compute: ["base"],
  mesh: ["base", "compute"],
  linalg: ["base", "compute"],
  solvers: ["base", "compute", "linalg"],
  fem: ["base", "expr", "compute", "mesh", "linalg", "solvers"],
  physics: ["base", "expr", "compute", "mesh", "linalg", "solvers", "fem"],
  problem: ["base", "expr", "compute", "mesh", "linalg", "solvers", "fem", "physics"],
  study: ["base", "expr", "compute", "mesh", "linalg", "solvers", "fem", "physics", "problem"],
};

const layerRules = Object.entries(core).map(([layer, allowed]) => {
  const forbidden = [...Object.keys(core), ...edges, "kernel"].filter(
    (name) => name !== layer && !allowed.includes(name),
  );
  const patterns = [
    { regex: `^(\\.\\./)+(${forbidden.join("|")})/`, message: `src/${layer} may import only: ${allowed.join(", ")}.` },
    { regex: "^(\\.\\./)+index\\.js$", message: "The core does not import the package's entry point." },
  ];
  const usesNode = layer === "compute";
  if (!usesNode) patterns.push({ regex: "^node:", message: "The core uses Node only in src/compute." });
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": usesNode ? "off" : ["error", "process", "Buffer", "require"],
    },
  };
});

export default typescript.config(
  { ignores: ["dist", "out", ".venv", "**/*.generated.ts"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: "error", "no-eval": "error", "no-new-func": "error" },
  },
  {
    files: ["src/**/*.ts", "kernel/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/consistent-type-imports": "error",
    },
  },
  // AssemblyScript has no type-only imports.
  { files: ["**/*.as.ts"], rules: { "@typescript-eslint/consistent-type-imports": "off" } },
  ...layerRules,
  // Loads mathjs on first use, synchronously. A browser build replaces this one file.
  { files: ["src/expr/syntax/mathjs.ts"], rules: { "no-restricted-imports": "off" } },
);
