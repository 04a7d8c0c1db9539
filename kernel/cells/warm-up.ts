import { resetCompute } from "../../src/compute/index.js";
import { toMimeBundle } from "../../src/display/bundle.js";
import { meshes, problem } from "../../src/index.js";

/**
 * Solves and draws something small, while the compiler thread is still loading. That compiles the code that nearly
 * every solve needs: the parser, the fixed loops, the direct solver and multigrid. No result depends on it.
 */
export async function warmUp(): Promise<void> {
  try {
    const study = await problem
      .mesh(meshes.square(9))
      .fespace("H1", { order: 2 })
      .kernel("Diffusion")
      .kernel("Mass")
      .bc("Dirichlet")
      .manufacture("exp(x) * y")
      .converge({ levels: 2 });
    toMimeBundle(study, { isTransient: false, nextId: () => "", claimAsset: () => false });
  } catch {
    // Whatever is wrong, such as the thread count, is reported by the first cell that meets it.
  } finally {
    resetCompute();
  }
}
