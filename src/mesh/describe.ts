import { counted, formatCount } from "../base/words.js";
import type { IdNames } from "./mesh-data.js";
import type { Mesh } from "./mesh.js";
import type { Shape } from "./shapes.js";

const mostLabelsShown = 12;

/** The singular and the plural. */
const shapeNames: Record<Shape, [string, string]> = {
  point: ["point", "points"],
  segment: ["segment", "segments"],
  tri: ["triangle", "triangles"],
  quad: ["quadrilateral", "quadrilaterals"],
  tet: ["tetrahedron", "tetrahedra"],
  hex: ["hexahedron", "hexahedra"],
  wedge: ["wedge", "wedges"],
  pyramid: ["pyramid", "pyramids"],
};

function listLabels(ids: readonly number[], names: IdNames): string {
  const present = new Set(ids);
  const named = [...names]
    .map(([name, members]) => ({ name, members: members.filter((id) => present.has(id)) }))
    .filter(({ members }) => members.length > 0);
  const hasName = new Set(named.flatMap(({ members }) => members));
  const labels = [
    ...named.map(({ name, members }) => `${name} (${members.join(", ")})`),
    ...ids.filter((id) => !hasName.has(id)),
  ];
  const rest = labels.length > mostLabelsShown ? ` and ${labels.length - mostLabelsShown} more` : "";
  return labels.slice(0, mostLabelsShown).join(", ") + rest || "none labelled";
}

/** What a mesh is made of, and the labels that can be chosen in it. */
export function describeMesh(mesh: Mesh): string {
  const counts = new Map<Shape, number>();
  for (const { shape, count } of mesh.groups) counts.set(shape, (counts.get(shape) ?? 0) + count);
  const cells = [...counts].map(([shape, count]) => counted(count, shapeNames[shape][0], shapeNames[shape][1]));
  const order = Math.max(...mesh.groups.map(({ geometryOrder }) => geometryOrder));
  const vertices = `${formatCount(mesh.vertexCount)} vertices`;
  return [
    `Mesh of ${cells.join(", ")} in ${mesh.spaceDim}D, ${vertices}${order > 1 ? `, geometry of order ${order}` : ""}`,
    `blocks: ${listLabels(mesh.blockIds, mesh.blockNames)}`,
    `boundaries: ${listLabels(mesh.boundaryIds, mesh.boundaryNames)}`,
  ].join("\n");
}
