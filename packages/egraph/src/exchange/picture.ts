import { checkCopy, type NodeIndex, type PortIndex } from "portloom/core";
import { defineOp, defineType, Program, type Type } from "portloom/program";
import type { EGraph } from "../egraph.js";

/**
 * An e-graph as a program that is only for drawing. The e-nodes of a class feed one node for that class,
 * which feeds all that read the class. Each class has a type of its own, to colour it by.
 *
 * @example
 * toDot(diagramOf(pictureOf(egraph), { color: "{type}" }));
 */
export function pictureOf(egraph: EGraph): Program {
  checkCopy(egraph);
  const { classes, frame } = egraph.model;
  classes.rebuild();
  const picture = new Program();
  picture.transact((tx) => {
    const { graph } = picture;
    const outputOf = (node: NodeIndex): PortIndex => graph.output(node, 0) as PortIndex;
    const add = (name: string, inputs: Type[], output: Type): NodeIndex =>
      tx.add(defineOp({ name, inputs, outputs: [output] }));
    const junctions = new Map(
      classes.bySize().map((home, at) => {
        const type = defineType({ name: `class ${at}`, cyclic: true });
        const members = classes.members(home).reverse();
        return [
          home,
          {
            members,
            type,
            node: add(
              type.name,
              members.map(() => type),
              type,
            ),
          },
        ];
      }),
    );
    const junctionOf = (id: number) =>
      junctions.get(classes.find(id)) as { type: Type; node: NodeIndex };
    for (const { members, type, node: junction } of junctions.values()) {
      for (const [at, member] of members.entries()) {
        const sources = classes.operandsOf(member).map(junctionOf);
        const node = add(
          classes.label(member).toString() || '""',
          sources.map(({ type }) => type),
          type,
        );
        for (const [index, source] of sources.entries())
          tx.link(outputOf(source.node), graph.input(node, index) as PortIndex);
        tx.link(outputOf(node), graph.input(junction, at) as PortIndex);
      }
    }
    for (const [name, { id }] of frame.outputs) tx.addOutput(name, outputOf(junctionOf(id).node));
  });
  return picture;
}
