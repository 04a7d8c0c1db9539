// How Jupyter and notebooks know this kernel.
import path from "node:path";
import { writeWhole } from "../src/io/write-whole.js";
import { packageRoot } from "./package.js";

export const kernelName = "galerkin";

/** The `kernelspec` in a notebook's metadata. */
export const notebookKernelSpec = { display_name: "Galerkin", language: "typescript", name: kernelName };

export const languageInfo = {
  codemirror_mode: { name: "javascript", typescript: true },
  file_extension: ".ts",
  mimetype: "text/typescript",
  name: "typescript",
  pygments_lexer: "typescript",
  version: "5.0.4",
};

const logo = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 64">
<g stroke="#fff" stroke-width="1.5" stroke-linejoin="round">
<path d="M32 5 17 32h30z" fill="#fde725"/><path d="M17 32 2 59h30z" fill="#3b528b"/>
<path d="M17 32h30L32 59z" fill="#5ec962"/><path d="M47 32 32 59h30z" fill="#21918c"/>
</g></svg>
`;

/** The command that starts the kernel. Its paths are absolute, since editors often have another PATH than shells. */
export function kernelCommand(connectionFile: string): string[] {
  const flags = [
    // An interrupt can cut a timer's callback off halfway, which Node would take for corruption and abort.
    "--no-force-async-hooks-checks",
    // Fits V8's compiler threads to the machine. On two cores, the default four crowd out those of a solve.
    "--v8-pool-size=0",
  ];
  return [process.execPath, ...flags, path.join(packageRoot, "dist", "kernel", "cli.js"), "kernel", connectionFile];
}

/** Registers the kernel in one of Jupyter's data folders, and returns the folder that it wrote. */
export function writeKernelSpec(dataFolder: string): string {
  const folder = path.join(dataFolder, "kernels", kernelName);
  const { display_name, language } = notebookKernelSpec;
  // A signal cannot reach a thread that is busy with a solve. A message reaches the protocol thread.
  const spec = { argv: kernelCommand("{connection_file}"), display_name, language, interrupt_mode: "message" };
  writeWhole(path.join(folder, "kernel.json"), `${JSON.stringify(spec, null, 2)}\n`);
  writeWhole(path.join(folder, "logo-svg.svg"), logo);
  return folder;
}
